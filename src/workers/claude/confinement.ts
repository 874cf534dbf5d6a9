import { join } from "node:path";
import { attempt } from "../../system/errors.ts";
import { claudeHome } from "../../system/files/paths.ts";
import { writeAtomic } from "../../system/files/storage.ts";
import { readUserFile } from "../../system/parsing/user-files.ts";
import type { Wire } from "../../system/processes/json-rpc.ts";
import { findPrograms, runProgram } from "../../system/processes/programs.ts";
import { oneLine } from "../../system/text/format.ts";
import type { Diagnosis, DriverContext, RunSpec } from "../worker.ts";

/** `--restricted` drops all of the user's settings. These say who they are and which model they use, so they go back in. */
const KEPT_SETTINGS = [
  "apiKeyHelper",
  "awsAuthRefresh",
  "awsCredentialExport",
  "gcpAuthRefresh",
  "forceLoginMethod",
  "model",
  "modelOverrides",
  "effortLevel",
];

const STREAMING =
  "-p --input-format stream-json --output-format stream-json --verbose --include-partial-messages --replay-user-messages";
// `--safe-mode` alone would still run the repository's apiKeyHelper and honour its base URL.
const ISOLATION = "--safe-mode --restricted --strict-mcp-config --disable-slash-commands --system-prompt-snapshot off";

export async function launchOptions(
  spec: RunSpec,
  context: DriverContext,
): Promise<{ args: string[]; env: NodeJS.ProcessEnv }> {
  const sandbox = spec.access === "write" ? await sandboxDiagnosis() : undefined;
  if (sandbox?.ok === false) {
    const text = `Claude Code's sandbox ${sandbox.detail}, so it had file tools and no shell, and could run no tests. Fix: ${sandbox.fix}`;
    context.emit({ type: "note", text });
  }
  const tools = ["Read", "Grep", "Glob"];
  if (sandbox?.ok !== false) tools.push("Bash");
  if (spec.access !== "read") tools.push("Edit", "Write");
  if (spec.search) tools.push("WebSearch", "WebFetch");
  if (spec.attended) tools.push("AskUserQuestion");

  const user: Wire = attempt(() => JSON.parse(readUserFile(join(claudeHome(context.env), "settings.json")))) ?? {};
  const guarded = spec.guarded ?? [];
  const settings = {
    ...Object.fromEntries(KEPT_SETTINGS.map((key) => [key, user[key]])),
    permissions: {
      deny: [...(user.permissions?.deny ?? []), ...guarded.flatMap((path) => [`Edit(/${path})`, `Edit(/${path}/**)`])],
    },
    ...(sandbox?.ok && {
      sandbox: {
        enabled: true,
        failIfUnavailable: true,
        allowUnsandboxedCommands: true,
        filesystem: { denyWrite: guarded },
      },
    }),
  };
  const settingsFile = join(context.scratch, "settings.json");
  writeAtomic(settingsFile, JSON.stringify(settings));

  const options = {
    tools: tools.join(","),
    // No allow rules: even `Bash(git diff:*)` would let `git diff --output` write. What Claude Code does not know to be safe, it asks Tandem.
    "permission-mode": spec.access === "read" ? "manual" : "acceptEdits",
    "permission-prompt-tool": "stdio",
    settings: settingsFile,
    model: spec.model,
    effort: spec.effort,
    resume: spec.resume?.session,
    "add-dir": spec.readable,
    "json-schema": spec.schema && JSON.stringify(spec.schema),
  };
  const args = [
    ...`${STREAMING} ${ISOLATION}`.split(" "),
    ...Object.entries(options).flatMap(([name, value]) => (value ? [`--${name}=${value}`] : [])),
    ...(spec.resume?.fork ? ["--fork-session"] : []),
  ];
  // A command in the background would outlive the answer and bring a second one. A worker makes no commits and keeps no memory.
  const off = ["BACKGROUND_TASKS", "GIT_INSTRUCTIONS", "AUTO_MEMORY"].map((feature) => [
    `CLAUDE_CODE_DISABLE_${feature}`,
    "1",
  ]);
  return { args, env: { ...user.env, ...Object.fromEntries(off), TANDEM_DEPTH: "1" } };
}

export async function sandboxDiagnosis(): Promise<Diagnosis> {
  const broken = (why: string, fix: string): Diagnosis => ({
    topic: "sandbox",
    ok: false,
    minor: true,
    detail: `cannot start (${why})`,
    fix,
  });
  if (process.platform === "win32") return broken("it does not run on Windows", "use WSL 2");
  if (process.platform !== "linux") return { topic: "sandbox", ok: true, detail: "provided by the system" };

  const missing = ["bwrap", "socat"].filter((name) => findPrograms(name).length === 0);
  if (missing.length > 0) return broken(`${missing.join(" and ")} not found`, "sudo apt-get install bubblewrap socat");
  const trial = [
    "--ro-bind",
    "/",
    "/",
    "--unshare-net",
    "--unshare-pid",
    "--proc",
    "/proc",
    process.execPath,
    "--version",
  ];
  const { code, stderr } = await runProgram([findPrograms("bwrap")[0] as string, ...trial], {
    cwd: "/",
    timeout: 5000,
  });
  if (code !== 0) {
    return broken(oneLine(stderr, 120), "allow bwrap to create user namespaces (on Ubuntu, with an AppArmor profile)");
  }
  return { topic: "sandbox", ok: true, detail: "starts" };
}
