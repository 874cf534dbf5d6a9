import type { ChildProcessWithoutNullStreams, SpawnOptionsWithoutStdio } from "node:child_process";
import { randomId } from "../ids.ts";
import { platform } from "../platform/index.ts";
import type { ProcessId } from "../platform/platform.ts";
import { within } from "../time.ts";
import { endTree, MARKER, membersOf, type ProcessTree } from "./process-tree.ts";
import { type CommandLine, isShellLine, startProgram } from "./programs.ts";

/** A process that Tandem answers for, with everything that it starts. */
export interface Child {
  process: ChildProcessWithoutNullStreams;
  tree: ProcessTree;
  /** The exit code, the signal's name, or why the program could not start. */
  exited: Promise<number | string>;
  /**
   * Waits for `farewell`, a last word with it, then closes its input, gives it a moment, and then ends the whole tree.
   * False when the system would not list its processes, so that some may be left.
   */
  stop(graceMs: number, farewell?: Promise<unknown>): Promise<boolean>;
}

export function startChild(command: CommandLine, options: SpawnOptionsWithoutStdio): Child {
  const marker = randomId(16);
  const env = { ...options.env, [MARKER]: marker };
  const since = Date.now();
  // Its own session keeps the terminal's signals away. On Windows, `detached` would open a console.
  const child = startProgram(command, { ...options, env, detached: platform.name !== "windows" });
  const { pid } = child;
  const tree = { root: { pid: pid ?? -1, identity: pid ? platform.identityOfChild(pid, since) : "" }, marker };

  const gone = new Promise<number | string>((resolve) => {
    child.on("error", (error) => resolve(error.message));
    child.on("exit", (code, signal) => resolve(code ?? String(signal)));
  });
  const closed = new Promise((resolve) => child.on("close", resolve));
  // Output may still be on its way at exit, but a grandchild can hold the pipes open for ever.
  const exited = gone.then((outcome) => within(500, closed).then(() => outcome));

  async function stop(graceMs: number, farewell?: Promise<unknown>): Promise<boolean> {
    if (farewell) await within(graceMs, Promise.race([farewell, gone]));
    const known = platform.listsQuickly ? membersOf(tree, [], true) : [];
    child.stdin.end();
    await within(graceMs, gone);
    const isAllEnded = pid === undefined || (await endRest(pid, known));
    child.stdout.destroy();
    child.stderr.destroy();
    return isAllEnded;
  }

  async function endRest(pid: number, known: ProcessId[] = []): Promise<boolean> {
    const endListed = async (): Promise<boolean> => (await endTree(tree, known, true)) === "all";
    if (platform.listsQuickly && (await endListed())) return true;
    platform.killChild(pid, child.exitCode !== null || child.signalCode !== null);
    const hasClosedPipes = (await within(500, closed)) !== undefined;
    // A worker ends its own commands, so only an open pipe is worth a slow look. A shell line may start anything.
    return (hasClosedPipes && !isShellLine(command)) || endListed();
  }
  return { process: child, tree, exited, stop };
}
