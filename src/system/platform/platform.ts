/** A program and its arguments. */
export type CommandLine = readonly [string, ...string[]];

/** A pid is reused, so a process is known by its pid together with the moment it started. */
export interface ProcessId {
  pid: number;
  /** `<boot>.<pid namespace>.<start time>` on Linux, and the start time elsewhere. Empty if the look-up failed. */
  identity: string;
}

export interface ProcessRow extends ProcessId {
  parent: number;
  /** The pid of the process that it was started under, which may have exited. */
  leader: number;
  /** Whether its environment holds the entry that was asked for. */
  marked: boolean;
}

/** Everything that Tandem does differently from one operating system to another. */
export interface Platform {
  name: "linux" | "macos" | "windows";
  /** False where asking about processes takes so long that it is done only when there is a reason. */
  listsQuickly: boolean;
  /** The codes with which a file refuses to be used for as long as another program has it open. */
  busyCodes: string[];
  /** What a program's file name may end in. */
  programEndings: string[];
  /** Null when the process is known to have ended, and undefined when the system does not say. */
  identityOf(pid: number): string | null | undefined;
  /** The identity of a child that was started just now, at the time `since`. */
  identityOfChild(pid: number, since: number): string;
  isSameProcess(stored: string, found: string): boolean;
  /** The processes that `root` may have started. Undefined when the system does not say. */
  listProcesses(root: ProcessId, environmentEntry: string): ProcessRow[] | undefined;
  signal(pid: number, signal: NodeJS.Signals): void;
  /** Kills a child of this process, with as much of what it started as can be reached without a list. */
  killChild(pid: number, hasExited: boolean): void;
  /** Runs a line that the user wrote for their shell. */
  shell(line: string): CommandLine;
  /** What to start in order to run the program in this file. */
  commandFor(file: string, args: string[]): CommandLine;
}
