import { installAgents } from "../agents/install.ts";
import { FORWARDED_VARIABLES, unforwardedVariables } from "../contract/environment.ts";
import { loadSettings } from "../contract/settings.ts";
import { isGateOn, setGate } from "../flows/gate/switch.ts";
import { refuseInsideWorker } from "../flows/host-rights.ts";
import { folderOf } from "../flows/request.ts";
import { findRepository, notARepository } from "../git/repository.ts";
import { table } from "../report/text.ts";
import { commandSandboxProblem } from "../sandbox/sandbox.ts";
import { settingsPath, statePath } from "../system/files/paths.ts";
import { VERSION } from "../system/loading/runtime.ts";
import { paragraphs } from "../system/text/format.ts";
import { checkHealth, type Health } from "../workers/health.ts";
import { allWorkers, defaultWorker, isUnsandboxed } from "../workers/registry.ts";
import type { Call, Outcome } from "./call.ts";

const OPTIONAL_WORKERS = ["gemini", "opencode"];

export async function setup({ input, caller }: Call): Promise<Outcome> {
  const settings = loadSettings();
  const cwd = folderOf(input, caller);
  const repository = await findRepository(cwd);
  const switchesGate = input.enable_review_gate || input.disable_review_gate;
  if (switchesGate || input.install_agents) refuseInsideWorker();
  if (switchesGate && !repository) throw notARepository(cwd);
  if (switchesGate && repository) setGate(repository, input.enable_review_gate === true);
  const installed = input.install_agents ? installAgents() : undefined;

  const workers = await Promise.all(
    allWorkers(settings).map((worker) => checkHealth(worker, isUnsandboxed(worker, settings, caller))),
  );
  const sandboxProblem = await commandSandboxProblem();
  const preferred = defaultWorker(caller.host, settings).name;
  const gate = repository ? isGateOn(repository) : null;
  const environment = {
    set: FORWARDED_VARIABLES.filter((name) => /KEY|TOKEN|_URL|PROXY/.test(name) && process.env[name]),
    not_forwarded: unforwardedVariables(),
  };
  const ready = workers.some((worker) => worker.name === preferred && worker.ready);
  const standIn = ready ? undefined : workers.find((worker) => worker.ready)?.name;

  const isShown = ({ name, path }: Health): boolean =>
    path !== null || name === preferred || !OPTIONAL_WORKERS.includes(name);
  const absent = workers.filter((worker) => !isShown(worker)).map(({ name }) => name);
  const text = paragraphs(
    `Tandem ${VERSION} is ${ready ? "ready" : "not ready"}. Without --with, the worker is ${preferred}.`,
    standIn && `${standIn} is ready: give --with ${standIn}, or make it the default_worker in the settings.`,
    ...workers.filter(isShown).map(renderHealth),
    [
      ...(absent.length > 0 ? [`Optional workers that are not installed: ${absent.join(", ")}`] : []),
      `Variables that reach workers from here: ${environment.set.join(", ") || "no keys, URLs or proxies"}`,
      ...(environment.not_forwarded.length > 0
        ? [
            `Set here, but Codex will not pass them on: ${environment.not_forwarded.join(", ")}. Fix: put them under workers.NAME.env in the settings.`,
          ]
        : []),
      `Sandbox for proofs and checks: ${sandboxProblem ? `PROBLEM: ${sandboxProblem.detail}. Fix: ${sandboxProblem.fix}` : "starts"}`,
      `Review gate: ${gate === null ? "not in a repository" : gate ? `on, blocking at ${settings.gate.severity} (off: \`tandem setup --disable-review-gate\`)` : "off (on: `tandem setup --enable-review-gate`)"}`,
      `Settings: ${settingsPath()}`,
      `Jobs: ${statePath()}`,
    ],
    installed?.map(
      ({ path, outcome }) =>
        `${{ installed: "Installed", current: "Up to date", kept: "Left alone, since you wrote or changed it" }[outcome]}: ${path}`,
    ),
  );
  const json = {
    version: VERSION,
    ready,
    default_worker: preferred,
    workers,
    environment,
    command_sandbox: { ok: !sandboxProblem, ...sandboxProblem },
    review_gate: gate,
    settings: settingsPath(),
    state: statePath(),
    agents: installed,
  };
  return { text, json, code: 0 };
}

function renderHealth({ name, path, version, others, checks, ready }: Health): string[] {
  const rows = checks.map(({ topic, ok, detail, fix }) => [
    `- ${topic.replace("_", "-")}:`,
    ok ? detail : `PROBLEM: ${detail}. Fix: ${fix}`,
  ]);
  if (path) {
    rows.unshift(["- path:", path + (others.length > 0 ? ` (later on PATH, and not used: ${others.join(", ")})` : "")]);
  }
  return [`${name}${version ? ` ${version}` : ""}: ${ready ? "ready" : "not ready"}`, ...table(rows)];
}
