import { join } from "node:path";
import { messageOf, TandemError } from "../../system/errors.ts";
import { ancestry, codexHome } from "../../system/files/paths.ts";
import { listFolder, makeFolder } from "../../system/files/storage.ts";
import type { Peer, Wire } from "../../system/processes/json-rpc.ts";
import { oneLine } from "../../system/text/format.ts";
import type { Diagnosis, DriverContext, RunSpec } from "../worker.ts";

const PROFILE = "tandem-worker";

/** Set on the command line, because plugins load before there is a thread. Without the last, a dead network is retried for ever. */
export const SERVER_FLAGS = ["plugins", "hooks", "apps", "shell_snapshot", "unbounded_connection_retries"].flatMap(
  (feature) => ["-c", `features.${feature}=false`],
);

/** The parameters that confine a thread. They are sent again with every resume and fork. */
export function threadParams(
  spec: RunSpec,
  { config: userConfig, skills }: { config: Wire; skills: string[] },
  { scratch, env }: DriverContext,
): object {
  const each = (keys: string[], value: unknown): object => Object.fromEntries(keys.map((key) => [key, value]));
  const temporary = makeFolder(join(scratch, "tmp"));
  const writable = {
    ":slash_tmp": "read",
    ":tmpdir": "read",
    [temporary]: "write",
    ...each(spec.guarded ?? [], "read"),
  };
  const profile = {
    extends: spec.access === "read" ? ":read-only" : ":workspace",
    // Codex runs a command that matches a saved allow rule outside the sandbox, unless the profile denies some read.
    // That slows its start, so it is done only where there are rules.
    filesystem: {
      ...(hasRules(env) && { [makeFolder(join(scratch, "denied"))]: "deny" }),
      ...(spec.access === "write" && writable),
    },
    network: { enabled: spec.access === "write" && userConfig.sandbox_workspace_write?.network_access === true },
  };
  return {
    cwd: spec.cwd,
    model: spec.model,
    // A request that goes beyond the sandbox then comes to Tandem, which lists it and declines it unless told otherwise.
    approvalPolicy: spec.access === "write" ? "on-request" : "never",
    approvalsReviewer: "user",
    ...(spec.access === "full" ? { sandbox: "danger-full-access" } : { permissions: PROFILE }),
    config: {
      ...(spec.access !== "full" && { default_permissions: PROFILE, permissions: { [PROFILE]: profile } }),
      ...(spec.access === "write" && { "shell_environment_policy.set.TMPDIR": temporary }),
      // Keeps the repository's .codex folder out, and stops Codex from saving the folder as trusted.
      projects: each(ancestry(spec.cwd), { trust_level: "untrusted" }),
      mcp_servers: each(Object.keys(userConfig.mcp_servers ?? {}), { enabled: false }),
      notify: [],
      agents: { enabled: false },
      // Otherwise a `$name` in a diff or a task would pull in the skill of that name, even one that the change adds.
      skills: { include_instructions: false, config: skills.map((path) => ({ path, enabled: false })) },
      web_search: spec.search ? "live" : "disabled",
    },
  };
}

/** A thread remembers its last settings. These are the ones that the user finds on opening it in Codex. */
export function settingsForUser({ access }: RunSpec): object {
  return { approvalPolicy: "on-request", permissions: access === "read" ? ":read-only" : ":workspace" };
}

/** Codex reports the sandbox that it really chose. A managed setting, or another version, could choose differently. */
export function confirmConfinement(spec: RunSpec, thread: Wire, trial?: Diagnosis): void {
  if (spec.access === "full") return;
  if (trial?.ok === false) throw new TandemError("sandbox", `Codex's sandbox ${trial.detail}. Fix: ${trial.fix}.`);
  const readOnly = thread.sandbox?.type === "readOnly";
  if (thread.activePermissionProfile?.id === PROFILE && (readOnly || spec.access === "write")) return;
  throw new TandemError(
    "sandbox",
    "Codex did not accept Tandem's sandbox profile, so nothing was run. Run `npm install -g @openai/codex@latest`.",
  );
}

/** Codex reports no event for a command that its sandbox could not start, so the only way to know is to try one. */
export async function trySandbox(peer: Peer): Promise<Diagnosis> {
  const params = {
    command: [process.execPath, "--version"],
    sandboxPolicy: { type: "readOnly", networkAccess: false },
  };
  const { exitCode, stderr } = await peer
    .request("command/exec", params)
    .catch((error) => ({ exitCode: 1, stderr: messageOf(error) }));
  if (exitCode === 0) return { topic: "sandbox", ok: true, detail: "starts" };
  const fix = "install bubblewrap and allow it user namespaces; `codex doctor` says more";
  return { topic: "sandbox", ok: false, detail: `cannot start: ${oneLine(stderr, 160)}`, fix };
}

function hasRules(env: NodeJS.ProcessEnv): boolean {
  const system = process.platform === "win32" ? join(env.PROGRAMDATA ?? "", "OpenAI", "Codex") : "/etc/codex";
  return [codexHome(env), system].some((folder) => listFolder(join(folder, "rules")).length > 0);
}
