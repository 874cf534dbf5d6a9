import { isWithin } from "../../system/files/paths.ts";
import type { RunSpec } from "../worker.ts";
import type { ClaudeSettings } from "./protocol.ts";
import type { SandboxProblem } from "./sandbox.ts";
import { absolutePath, entryPaths, strings } from "./user-settings.ts";

/** Those of an organisation's managed settings that let a command run, or reach further, without Tandem's word. */
export function loosenings({ permissions, sandbox, hooks }: ClaudeSettings): string[] {
  const present = {
    "permissions.allow": permissions?.allow?.length,
    "permissions.additionalDirectories": permissions?.additionalDirectories?.length,
    sandbox: sandbox && Object.keys(sandbox).length,
    hooks: hooks?.PreToolUse ?? hooks?.PermissionRequest,
  };
  return Object.entries(present).flatMap(([name, value]) => (value ? [name] : []));
}

/** The paths that managed settings open to sandboxed commands, and that this job must not write. */
export function openedPaths(policy: ClaudeSettings, cwd: string, mayKeep: (path: string) => boolean): string[] {
  const { allowWrite = [], allow } = policy.sandbox?.filesystem ?? {};
  const folderOf = (path: string): string => absolutePath(path.replace(/\/?[^/]*[*?[].*/, "") || "/", cwd);
  const writable = [...allowWrite, ...entryPaths(allow), ...strings(policy.permissions?.additionalDirectories)];
  const byRules = strings(policy.permissions?.allow).flatMap((rule) => /^Edit\(([/~].*)\)$/.exec(rule)?.[1] ?? []);
  return [...writable.map(folderOf).filter((path) => !mayKeep(path)), ...byRules.map(folderOf)].filter(
    (path) => !isWithin(cwd, path),
  );
}

/** The managed setting under which no sandbox holds. `opened` can be closed again, unless the job must write in it. */
export function policyProblem(policy: ClaudeSettings, spec: RunSpec, opened: string[]): SandboxProblem | undefined {
  const { enabled, filesystem, excludedCommands = [] } = policy.sandbox ?? {};
  const needed = spec.access === "read" ? [] : [spec.cwd];
  const tooWide = opened.find((path) => needed.some((folder) => isWithin(path, folder)));
  const escapes = excludedCommands.some((pattern) => /^(\*|eval\b)/.test(pattern) || policy.hooks?.PermissionRequest);
  const setting =
    (enabled === false && "sandbox.enabled") ||
    (filesystem?.disabled && "sandbox.filesystem.disabled") ||
    (escapes && "sandbox.excludedCommands") ||
    (tooWide && `write access to ${tooWide}`);
  if (!setting) return undefined;
  return {
    detail: `is opened by your organisation's managed settings (${setting})`,
    fix: "ask your administrator, or give the job --access full",
    cause: "policy",
  };
}
