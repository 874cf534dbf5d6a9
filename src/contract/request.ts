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
  /** What the host's sandbox allows, where it reports one. The longest path that holds a file decides. */
  sandbox?: { path: string; write: boolean }[];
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
  /** For the gate: the snapshot from the start of the turn, and the folder that holds its objects. */
  since?: { tree: string; objects: string };
}
