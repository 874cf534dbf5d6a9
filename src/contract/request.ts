import { isWithin } from "../system/files/paths.ts";
import type { Input } from "./fields.ts";
import type { JobKind } from "./job.ts";

/** Who is asking. Entry points fill this in; nothing that a model writes can. */
export interface Caller {
  /** `codex`, `claude`, `mcp` for any other client, or null for a person at a terminal. */
  host: string | null;
  /** The host's conversation. */
  session: string | null;
  /** The folder that the caller works in. */
  workspace: string;
  /** What the host's sandbox allows, where it reports one. */
  sandbox?: SandboxRule[];
  /** False when that sandbox has no network. */
  network?: boolean;
}

/** The rule with the longest path that holds a file decides. */
export interface SandboxRule {
  path: string;
  write: boolean;
  /** True when even reading is denied. */
  hidden?: boolean;
}

/** Without rules there is no sandbox, and everything may be written. */
export function allowsWriting(sandbox: SandboxRule[] | undefined, path: string): boolean {
  return sandbox === undefined || ruleFor(sandbox, path)?.write === true;
}

export function ruleFor(sandbox: SandboxRule[] | undefined, path: string): SandboxRule | undefined {
  const rights = ({ hidden, write }: SandboxRule): number => (hidden ? -1 : +write);
  return sandbox
    ?.filter((rule) => isWithin(rule.path, path))
    .sort((a, b) => b.path.length - a.path.length || rights(a) - rights(b))[0];
}

/** Everything that a supervisor needs to know. */
export interface Request {
  kind: JobKind;
  input: Input;
  caller: Caller;
  cwd: string;
  /** Results of other jobs, for the worker to read as data. */
  context?: { title: string; text: string }[];
  /** Jobs whose unapplied changes this one starts from, in order. */
  seeds?: string[];
  /** The batch that this job is a task of. */
  parent?: string;
  /**
   * For the gate: the snapshot from the start of the turn, and the folder that holds its objects.
   * With `branch`, the work is there and not in the working tree.
   */
  since?: { tree: string; objects: string; branch?: { name: string; commit: string } };
}
