import type { ChildProcessWithoutNullStreams, SpawnOptionsWithoutStdio } from "node:child_process";
import { randomId } from "../ids.ts";
import { sleep, within } from "../time.ts";
import { identify } from "./identity.ts";
import { endTree, MARKER, membersOf, type ProcessTree } from "./process-tree.ts";
import { type CommandLine, startProgram } from "./programs.ts";

/** A process that Tandem answers for, with everything that it starts. */
export interface Child {
  process: ChildProcessWithoutNullStreams;
  tree: ProcessTree;
  /** The exit code, the signal's name, or why the program could not start. */
  exited: Promise<number | string>;
  /** Waits for `farewell`, a last word with it, then closes its input, gives it a moment, and then ends the whole tree. */
  stop(graceMs: number, farewell?: Promise<unknown>): Promise<void>;
}

export function startChild(command: CommandLine, options: SpawnOptionsWithoutStdio): Child {
  const marker = randomId(16);
  const env = { ...options.env, [MARKER]: marker };
  // Its own session keeps the terminal's signals away. On Windows, `detached` would open a console.
  const child = startProgram(command, { ...options, env, detached: process.platform !== "win32" });
  const tree = { root: identify(child.pid ?? -1) ?? { pid: child.pid ?? -1, identity: "" }, marker };

  const gone = new Promise<number | string>((resolve) => {
    child.on("error", (error) => resolve(error.message));
    child.on("exit", (code, signal) => resolve(code ?? String(signal)));
  });
  const closed = new Promise((resolve) => child.on("close", resolve));
  // Output may still be on its way at exit, but a grandchild can hold the pipes open for ever.
  const exited = gone.then((outcome) => within(500, closed).then(() => outcome));

  async function stop(graceMs: number, farewell?: Promise<unknown>): Promise<void> {
    if (farewell) await within(graceMs, Promise.race([farewell, gone]));
    // A moment for the caller to store its result, since the look at all processes blocks.
    await sleep(10);
    const known = membersOf(tree, [], true);
    child.stdin.end();
    await within(graceMs, gone);
    await endTree(tree, known, true);
    child.stdout.destroy();
    child.stderr.destroy();
  }
  return { process: child, tree, exited, stop };
}
