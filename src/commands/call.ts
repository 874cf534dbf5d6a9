import type { CommandName } from "../contract/commands.ts";
import type { Input } from "../contract/fields.ts";
import type { Caller } from "../contract/request.ts";
import type { Report } from "../report/blocks.ts";

/** One use of a command, from any entry point. */
export interface Call {
  name: CommandName;
  input: Input;
  caller: Caller;
  /** Ctrl-C, or an MCP cancellation. */
  signal: AbortSignal;
  progress(text: string): void;
  /** Prints ahead of the outcome, where the entry point can. */
  stream?(text: string): void;
  /** How long the caller can wait before it must be given a job's id instead. */
  patienceMs?: number;
}

export interface Outcome {
  /** Each entry point renders this for its reader. */
  text: Report;
  /** What `--json` prints. */
  json: unknown;
  code: number;
  /** Print `json` even without `--json`. */
  isJson?: boolean;
  /** The text is only an error, and belongs on standard error. */
  isError?: boolean;
  /** The text holds a model's words. */
  fromWorker?: boolean;
  /** A patch, which a terminal or a pipe gets byte for byte in place of the text. */
  patch?: Buffer;
  /** The job that it is about. */
  job?: string;
}

export type Handler = (call: Call) => Promise<Outcome>;
