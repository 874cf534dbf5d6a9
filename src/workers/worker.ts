import type { Access, Usage } from "../contract/job.ts";
import type { Caller } from "../contract/request.ts";
import type { TandemError } from "../system/errors.ts";
import type { Child } from "../system/processes/child.ts";
import type { CommandLine } from "../system/processes/programs.ts";

/** An agent CLI that Tandem can start. To add one, implement this and list it in registry.ts. */
export interface Worker {
  name: string;
  /** Its name in a sentence, such as "Claude Code". */
  title: string;
  /** The program, not yet looked up on PATH, and its leading arguments. */
  command: CommandLine;
  /** A quicker way to start the program that was found, if there is one. */
  shortcut?(path: string): string | undefined;
  /** How to get the program. */
  install: string;
  /** What the settings add to its environment. */
  env?: Record<string, string>;
  /** The profile that the settings choose. */
  profile?: string;
  /** Those of the project's instruction files that it loads by itself, with their imports, unless `rulesInPrompt` is set. */
  ownInstructionFiles?: RegExp;
  /** The oldest version that Tandem supports. */
  oldest?: string;
  /** True when Tandem cannot limit what it writes. */
  unconfined?: boolean;
  /** True when one that is opened and gets no prompt leaves no conversation behind, so that it may start ahead. */
  opensWithoutTrace?: boolean;
  /** Whether a later process can continue a conversation, and branch it. */
  can: { resume: boolean; fork: boolean };
  open(spec: RunSpec, context: DriverContext): Promise<Driver>;
  /** The worker's own command that opens a conversation, before and after the driver's `release`. */
  reopen(session: string, released?: boolean): string | null;
  /** Sign-in and sandbox, asked of the worker itself without spending tokens. */
  inspect(context: DriverContext): Promise<Diagnosis[]>;
}

export interface RunSpec {
  cwd: string;
  access: Access;
  model?: string;
  effort?: string;
  /** A schema for the answer, in the strict subset that all workers accept. The caller still validates. */
  schema?: object;
  search?: boolean;
  /** Whether someone can answer questions and approvals. */
  attended?: boolean;
  approvals?: boolean;
  resume?: { session: string; fork: boolean };
  /** The conversation is the user's to go on with, so it belongs in the worker's own list of them. */
  listed?: boolean;
  /** The user's own checkout, and where in it they work, also when `cwd` is a private copy. */
  project?: { root: string; cwd: string };
  /** A folder outside `cwd` that the worker needs to read. */
  readable?: string;
  /** Paths that it must not write, in `cwd` or elsewhere: git's folders, and what the host's sandbox guards. */
  guarded?: string[];
  /** Paths that it must not read. */
  hidden?: string[];
  /** Folders of Tandem's, outside `cwd`, that a job which writes may write too. */
  writable?: string[];
  /** Variables for the commands that it runs, such as those that send build caches to `writable`. */
  commandEnv?: Record<string, string>;
  /** The host's sandbox and network, which cap what the user's own settings give the worker. */
  host?: Pick<Caller, "sandbox" | "network">;
  /** The settings say that this machine is the sandbox, so the worker starts none of its own. */
  unsandboxed?: boolean;
  /** The prompt has the project's instructions from the base of a change, so those in `cwd` must not be loaded. */
  rulesInPrompt?: boolean;
  /** `cwd` holds someone else's code. Commands get no keys, no network and none of the user's own writable paths. */
  untrusted?: boolean;
}

/** What a worker's driver is given. */
export interface DriverContext {
  /** A private folder, removed after the run. */
  scratch: string;
  /** The worker's program, found on PATH, and its leading arguments. */
  command: CommandLine;
  /** The environment that the worker inherits. */
  env: NodeJS.ProcessEnv;
  profile?: string;
  /** Starts the worker's program. Its exit fails the run, unless the options say otherwise. */
  start(args: string[], options: StartOptions): Child;
  emit(event: WorkerEvent): void;
  fail(error: unknown): void;
}

export interface StartOptions {
  cwd: string;
  env?: NodeJS.ProcessEnv;
  /** It ends with each answer. */
  transient?: boolean;
  /** Whether the driver can do without this process by now. */
  ignoresExit?(): boolean;
}

export interface Driver {
  /** Starts a turn, which ends with an `answer` event or a failure. */
  prompt(text: string): Promise<void>;
  /** Adds text to the running turn. False when that cannot be done. */
  steer(text: string): Promise<boolean>;
  interrupt(): void;
  /** Leaves the conversation fit for the user to open. Not called when the worker or its supervisor is killed. */
  release?(): Promise<void>;
}

export type WorkerEvent =
  | { type: "session"; id: string | null; model: string | null }
  /** The model is producing something. */
  | { type: "alive" }
  | { type: "text"; text: string }
  | { type: "tool"; id: string; action: "read" | "edit" | "shell"; text: string }
  | { type: "tool_done"; id: string; failed: boolean; output: string }
  /** The total for this run so far. */
  | { type: "usage"; usage: Usage }
  /** A request is under way, of which this worker reports nothing until the model has answered. */
  | { type: "asking" }
  /** The worker will try its request again by itself, after `delayMs` if it says when. `explain` makes the error. */
  | { type: "retry"; error: TandemError; delayMs?: number }
  /** The worker is busy with something other than its model or a tool, such as "compacting its context". */
  | { type: "progress"; text: string }
  /** Without `reply`, the turn goes on and the answer is sent as a message. */
  | { type: "question"; text: string; reply?(answer: string): void }
  | { type: "approval"; text: string; reply(allow: boolean): void }
  /** Something that the worker tried was refused, and nobody was asked. */
  | { type: "declined"; text: string }
  /** Another model has taken over within the run. */
  | { type: "model"; model: string }
  /** The worker has shortened its own context. */
  | { type: "compacted" }
  | { type: "note"; text: string }
  | { type: "answer"; text: string };

export interface Diagnosis {
  topic: "program" | "sign_in" | "sandbox" | "policy" | "hooks";
  ok: boolean;
  detail: string;
  fix?: string;
  /** True for a problem that jobs can run with. */
  minor?: boolean;
}
