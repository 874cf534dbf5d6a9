import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { SESSION_VARIABLE } from "../contract/environment.ts";
import { attempt, messageOf, TandemError } from "../system/errors.ts";
import { makeFolder, remove } from "../system/files/storage.ts";
import { type Child, startChild } from "../system/processes/child.ts";
import type { ProcessTree } from "../system/processes/process-tree.ts";
import { type CommandLine, findPrograms } from "../system/processes/programs.ts";
import { keepTail } from "../system/processes/streams.ts";
import { oneLine } from "../system/text/format.ts";
import { rememberKeys } from "../system/text/secrets.ts";
import { onAbort, sleep, within } from "../system/time.ts";
import { explain } from "./failures.ts";
import type { Driver, DriverContext, RunSpec, StartOptions, Worker, WorkerEvent } from "./worker.ts";

export interface ProcessOptions {
  /** Where it may make its private folder. */
  folder: string;
  signal: AbortSignal;
  onStart?(tree: ProcessTree): void;
}

export interface Closing {
  /** Whether the worker let the conversation go in good order. */
  released: Promise<boolean>;
  /** Settles when none of its processes is left. */
  ended: Promise<void>;
}

export function locate(worker: Worker): CommandLine | undefined {
  const [name, ...args] = worker.command;
  const [path] = findPrograms(name);
  return path ? [worker.shortcut?.(path) ?? path, ...args] : undefined;
}

export function requireInstalled(worker: Worker): CommandLine {
  const command = locate(worker);
  if (command) return command;
  throw new TandemError(
    "not_installed",
    `${worker.title} is not installed: ${worker.command[0]} was not found. ${worker.install}`,
  );
}

/** The environment for anything that a job starts: the user's own, cut loose from the host's session, and marked. */
export function workerEnvironment(): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !SESSION_VARIABLE.test(name));
  return { ...Object.fromEntries(inherited), TANDEM_DEPTH: "1" };
}

/** One conversation with one worker, as a stream of events. It owns the worker's processes. */
export class WorkerProcess {
  readonly context: DriverContext;
  readonly #worker: Worker;
  readonly #children: Child[] = [];
  readonly #events: WorkerEvent[] = [];
  readonly #stopListening: () => void;
  #opening?: Promise<Driver>;
  #driver?: Driver;
  #failure?: Error;
  #inTurn = false;
  #closed = false;
  #wake = (): void => {};

  constructor(worker: Worker, { folder, signal, onStart }: ProcessOptions) {
    this.#worker = worker;
    this.context = {
      command: requireInstalled(worker),
      env: { ...workerEnvironment(), ...worker.env },
      profile: worker.profile,
      scratch: mkdtempSync(join(makeFolder(folder), "run-")),
      start: (args, options) => {
        const child = this.#start(args, options);
        onStart?.(child.tree);
        return child;
      },
      emit: (event) => {
        this.#events.push(event);
        this.#wake();
      },
      fail: (error) => {
        this.#failure ??=
          error instanceof TandemError
            ? error
            : new TandemError("worker", `${worker.title}: ${oneLine(messageOf(error), 400)}`);
        this.#wake();
      },
    };
    this.#stopListening = onAbort(signal, () => this.context.fail(signal.reason));
  }

  /** Starts the worker, unless that has been done. */
  open(spec: RunSpec): Promise<Driver> {
    this.#opening ??= this.#worker.open(spec, this.context).then((driver) => (this.#driver = driver));
    return this.#opening;
  }

  /** Sends a prompt, starting the worker if this is the first, and yields events up to the answer. */
  async *turn(spec: RunSpec, prompt: string): AsyncGenerator<WorkerEvent> {
    if (this.#failure) throw this.#failure;
    this.#inTurn = true;
    this.open(spec)
      .then((driver) => driver.prompt(prompt))
      .catch(this.context.fail);
    for (;;) {
      const event = this.#events.shift();
      if (event?.type === "answer") this.#inTurn = false;
      if (event) yield event;
      else if (this.#failure) throw this.#failure;
      else await new Promise<void>((resolve) => (this.#wake = resolve));
      if (event?.type === "answer") return;
    }
  }

  async steer(text: string): Promise<boolean> {
    return this.#inTurn && this.#driver ? this.#driver.steer(text) : false;
  }

  /** Waits for work with the worker that is not a turn, and gives up when the worker fails. */
  async during<T>(work: Promise<T>): Promise<T> {
    const failed = new Promise<never>((_, reject) => {
      this.#wake = () => this.#failure && reject(this.#failure);
      this.#wake();
    });
    return Promise.race([work, failed]);
  }

  /** Ends every process, after releasing the conversation if the worker is still there to do so, and `lingerMs` more. */
  close(lingerMs = 0): Closing {
    this.#closed = true;
    this.#stopListening();
    if (this.#inTurn) this.#driver?.interrupt();
    const farewell = Promise.resolve(this.#driver?.release?.()).then(
      () => this.#driver !== undefined,
      () => false,
    );
    const lingered = farewell.then(() => sleep(lingerMs));
    // A driver that has yet to start its program still writes that program's files.
    const prepared =
      this.#children.length === 0 &&
      this.#opening &&
      within(
        5000,
        this.#opening.catch(() => {}),
      );
    const ended = Promise.all([prepared, ...this.#children.map((child) => child.stop(1500, lingered))]).then(() => {
      attempt(() => remove(this.context.scratch));
    });
    return { released: Promise.race([farewell, ended.then(() => false)]), ended };
  }

  #start(args: string[], { cwd, env: more, transient, ignoresExit }: StartOptions): Child {
    if (this.#closed) throw new Error("The session is closed.");
    const env = { ...this.context.env, ...more, PWD: cwd };
    rememberKeys(env);
    const child = startChild([...this.context.command, ...args], { cwd, env });
    this.#children.push(child);
    const stderr = keepTail(2000, child.process.stderr);
    void child.exited.then((outcome) => {
      if ((transient && outcome === 0) || ignoresExit?.()) return;
      const last = oneLine(stderr().trim().split("\n").slice(-3).join(" "), 400);
      const how = typeof outcome === "number" ? `exit code ${outcome}` : outcome;
      const lacksSandbox = /sandbox/i.test(last) && /unavailable|bwrap|bubblewrap/i.test(last);
      this.context.fail(
        lacksSandbox
          ? explain(this.#worker, "no_sandbox", last)
          : new TandemError("worker", `${this.#worker.title} ended before it had answered (${how}). ${last}`.trim()),
      );
    });
    return child;
  }
}
