import { allowsWriting } from "../../contract/request.ts";
import { credentialPaths, isSecretVariable } from "../../sandbox/credentials.ts";
import { isWithin, realPath } from "../../system/files/paths.ts";
import type { RunSpec } from "../worker.ts";
import { loosenings, openedPaths, policyProblem } from "./policy.ts";
import type { ClaudeSettings, Report } from "./protocol.ts";
import { machineProblem, type SandboxProblem, versionProblem } from "./sandbox.ts";
import { merge, rulePath } from "./user-settings.ts";

/** How one run of Claude Code is held to its job's rights. */
export interface Confinement {
  /** `checked` has no sandbox, and runs only what Claude Code knows to read and not write. */
  shell: "sandboxed" | "unsandboxed" | "checked" | "none";
  /** Why it has no shell. */
  problem?: SandboxProblem;
  /** Folders that its file tools may write, besides the working folder. */
  writable: string[];
  /** Variables that its commands must not get. */
  secrets: string[];
  settings: ClaudeSettings;
  policy: ClaudeSettings;
}

/** These run programs outside the sandbox, or bring tools and roles that the job's rights do not cover. */
const DROPPED = /^(env|hooks|agent|statusLine|fileSuggestion)$|Plugins$|Marketplaces$|Mcp/;

/** The user's settings, less what the job's rights forbid. */
export async function confine(
  spec: RunSpec,
  own: ClaudeSettings,
  env: NodeJS.ProcessEnv,
  report?: Report,
): Promise<Confinement> {
  const policy = report?.policy ?? {};
  const { cwd, access, host, untrusted, guarded = [], hidden = [] } = spec;
  const project = spec.project?.root ?? cwd;
  // A job in a private copy leaves the user's own checkout alone.
  const touchesProject = (path: string): boolean =>
    !isWithin(project, cwd) && (isWithin(project, path) || isWithin(path, project));
  const mayKeep = (path: string): boolean =>
    access !== "read" && !untrusted && allowsWriting(host?.sandbox, realPath(path)) && !touchesProject(realPath(path));
  const opened = openedPaths(policy, cwd, mayKeep);
  const unwritable = [...(access === "read" ? [cwd] : []), ...guarded, ...opened];
  const reported =
    policyProblem(policy, spec, opened) ??
    (report?.isOlder ? versionProblem(spec, merge(own, policy), [...unwritable, ...hidden]) : undefined);
  const { shell, problem } = await chooseShell(spec, own, policy, reported);

  const folders = own.permissions?.additionalDirectories ?? [];
  const writable = folders.filter(mayKeep);
  const secrets = Object.keys(env).filter((name) => untrusted && isSecretVariable(name, env[name]));
  const rules = (tool: string, paths: string[]): string[] =>
    paths.flatMap((path) => [`${tool}(${rulePath(path)})`, `${tool}(${rulePath(path)}/**)`]);
  const permissions = {
    ...own.permissions,
    // Even `Bash(git diff:*)` would let `git diff --output` write. What Claude Code does not know to be safe, it asks Tandem.
    allow: undefined,
    defaultMode: undefined,
    // Starting the job has answered a rule that asks about a whole tool.
    ask: own.permissions?.ask?.filter((rule) => rule.includes("(")),
    additionalDirectories: shell === "checked" && !untrusted ? folders : writable,
    deny: [...(own.permissions?.deny ?? []), ...rules("Edit", [...guarded, ...hidden]), ...rules("Read", hidden)],
  };

  const { filesystem = {}, network = {} } = own.sandbox ?? {};
  const hasNetwork = access !== "read" && !untrusted && host?.network !== false;
  const unreadable = [...hidden, ...(untrusted ? credentialPaths(env).filter((path) => !isWithin(path, cwd)) : [])];
  const kept: ClaudeSettings["sandbox"] = {
    ...own.sandbox,
    excludedCommands: [],
    // An Apple event can start a program outside the sandbox.
    allowAppleEvents: undefined,
    filesystem: {
      ...filesystem,
      disabled: undefined,
      allowWrite: filesystem.allowWrite?.filter(mayKeep),
      allowRead: filesystem.allowRead?.filter((path) => !unreadable.some((folder) => isWithin(folder, path))),
    },
    network: hasNetwork ? { allowLocalBinding: true, ...network } : { deniedDomains: network.deniedDomains },
  };
  const sandbox = merge(kept, {
    enabled: true,
    failIfUnavailable: true,
    filesystem: {
      allowWrite: access === "read" ? [] : [...(spec.writable ?? []), ...writable],
      denyWrite: unwritable,
      denyRead: unreadable,
    },
    network: { deniedDomains: hasNetwork ? [] : (policy.sandbox?.network?.allowedDomains ?? []) },
    credentials: { envVars: secrets.map((name) => ({ name, mode: "deny" as const })) },
  });

  const rest = Object.fromEntries(Object.entries(own).filter(([key]) => !DROPPED.test(key)));
  const settings = { ...rest, permissions, sandbox: shell === "sandboxed" ? sandbox : undefined };
  return { shell, problem, writable, secrets, settings, policy };
}

async function chooseShell(
  spec: RunSpec,
  own: ClaudeSettings,
  policy: ClaudeSettings,
  reported?: SandboxProblem,
): Promise<Pick<Confinement, "shell" | "problem">> {
  const reads = spec.access === "read";
  if (spec.access === "full" || (spec.unsandboxed && !reads)) return { shell: "unsandboxed" };
  const loosened = loosenings(policy).join(", ");
  // A sandbox is slow to start, so a job that reads gets one only where the check of its commands is not enough.
  if (reads && !(loosened || spec.untrusted || spec.hidden?.length || own.sandbox?.enabled))
    return { shell: "checked" };

  const problem = spec.unsandboxed
    ? { detail: "is off", fix: "remove workers.claude.sandbox from the settings", cause: "setting" as const }
    : (reported ?? (await machineProblem(own)));
  if (!problem) return { shell: "sandboxed" };
  if (!reads) return { shell: "none", problem };
  if (!loosened && !spec.hidden?.length) return { shell: "checked" };
  const reason = loosened ? `, which a job that reads needs under your organisation's ${loosened}` : "";
  return { shell: "none", problem: { ...problem, detail: problem.detail + reason } };
}
