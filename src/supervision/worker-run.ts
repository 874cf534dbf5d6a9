import type { Run } from "../contract/job.ts";
import { lockConversation } from "../lifecycle/locks.ts";
import { jobPath } from "../system/files/paths.ts";
import { keepHeapSmall } from "../system/loading/runtime.ts";
import { formatDuration, onAbort } from "../system/time.ts";
import { retryLine } from "../workers/failures.ts";
import { isUnsandboxed } from "../workers/registry.ts";
import type { RunSpec, Worker, WorkerEvent } from "../workers/worker.ts";
import { type Closing, WorkerProcess } from "../workers/worker-process.ts";
import { withAdvice } from "./advice.ts";
import { Watchdog } from "./deadlines.ts";
import type { RunningJob } from "./running-job.ts";

/** A worker, with the model and effort that are meant for it. */
export interface WorkerChoice {
  worker: Worker;
  model?: string;
  effort?: string;
}

export interface Assignment {
  choice: WorkerChoice;
  /** Who takes over when the quota is used up, or the model is overloaded. */
  fallback?: WorkerChoice;
  /** The name of the role. */
  agent: string;
  spec: Omit<RunSpec, "model" | "effort">;
  /** What to call this run in progress lines, after the worker's name. */
  title?: string;
}

/** A reader's result goes to its caller first, since a worker's exit and the search for its processes keep the machine busy. */
const HAND_OVER_MS = 50;
const NO_ANSWER = "Nobody can answer now. Use your best judgement, and say what you assumed.";

/** The conversation that a run goes on in, unless it starts or forks one. */
export function continuedBy({ resume }: Assignment["spec"]): string | null {
  return resume && !resume.fork ? resume.session : null;
}

/** One run: it feeds a worker's events into the job's record, log, deadlines and steering. */
export class WorkerRun {
  readonly record: Run;
  readonly declined: string[] = [];
  /** True once an edit or a shell command has begun with write access. */
  mayHaveWritten = false;
  onText?: (text: string) => void;
  readonly #job: RunningJob;
  readonly #assignment: Assignment;
  readonly #process: WorkerProcess;
  readonly #watchdog: Watchdog;
  readonly #over = new AbortController();
  readonly #cleanUps: (() => void)[] = [];

  constructor(job: RunningJob, assignment: Assignment) {
    const { worker, model } = assignment.choice;
    this.#job = job;
    this.#assignment = assignment;
    this.#watchdog = new Watchdog(worker.title, job.settings.limits);
    this.#process = new WorkerProcess(worker, {
      folder: jobPath(job.id, "scratch"),
      signal: job.signal,
      onStart: (tree) => this.#cleanUps.push(job.track(tree)),
    });
    this.#cleanUps.push(onAbort(job.signal, () => this.#over.abort()));
    this.record = {
      worker: worker.name,
      agent: assignment.agent,
      model: model ?? null,
      // Known already, so that a job which fails before its worker has started does not cut the conversation off.
      session: continuedBy(assignment.spec),
      reopen: null,
      usage: null,
    };
    if (assignment.spec.attended) job.steering.steer = (text) => this.#process.steer(text);
  }

  /** Starts the worker ahead of its first prompt. */
  open(): void {
    this.#process.open(this.#wholeSpec()).catch(this.#process.context.fail);
  }

  /** Sends a prompt and returns the answer, after any messages from the user that came too late for the turn. */
  async say(prompt: string): Promise<string> {
    for (let prompts = [prompt]; ; ) {
      const answer = await this.#turn(prompts.join("\n\n"));
      prompts = await this.#job.steering.takeUndelivered();
      this.#job.signal.throwIfAborted();
      if (prompts.length === 0) return answer;
    }
  }

  /** `record` is complete once the conversation is released, which is before the worker's processes have ended. */
  close(): Closing {
    const { record } = this;
    this.#over.abort();
    if (this.#watchdog.lackedNetwork) {
      this.#job.note("A command failed because the worker's sandbox has no network. Whatever needed it was not done.");
    }
    const { released, ended } = this.#process.close(this.#assignment.spec.access === "read" ? HAND_OVER_MS : 0);
    return {
      released: released.then((isReleased) => {
        if (isReleased && record.session) record.reopen = this.#assignment.choice.worker.reopen(record.session, true);
        return isReleased;
      }),
      ended: ended.then(() => {
        for (const cleanUp of this.#cleanUps) cleanUp();
      }),
    };
  }

  #wholeSpec(): RunSpec {
    const { choice, spec } = this.#assignment;
    const { caller, cwd } = this.#job.request;
    const project = { root: this.#job.record.workspace || cwd, cwd };
    const unsandboxed = isUnsandboxed(choice.worker, this.#job.settings, caller);
    return { ...spec, model: choice.model, effort: choice.effort, host: caller, project, unsandboxed };
  }

  async #turn(prompt: string): Promise<string> {
    const { choice } = this.#assignment;
    const whole = this.#wholeSpec();
    const { name, title } = choice.worker;
    if (whole.unsandboxed) this.#job.note(`${title} ran without a sandbox, because workers.${name}.sandbox is false.`);
    this.#progress("thinking");
    this.#watchdog.restart();
    const timer = setInterval(() => {
      if (this.#job.record.waiting) this.#watchdog.restart();
      const overdue = this.#watchdog.overdue();
      if (overdue) this.#process.context.fail(overdue);
      const silence = this.#watchdog.silenceToReport();
      if (silence) this.#progress(`waiting for its model (${formatDuration(silence)})`);
    }, 100);
    try {
      let answer = "";
      for await (const event of this.#process.turn(whole, prompt)) {
        this.#watchdog.see(event);
        if (event.type === "answer") answer = event.text;
        else this.#handle(event);
      }
      return answer;
    } catch (error) {
      throw await withAdvice(error, choice.worker, this.#job.settings, whole);
    } finally {
      clearInterval(timer);
    }
  }

  #handle(event: WorkerEvent): void {
    const job = this.#job;
    const { choice, spec } = this.#assignment;
    switch (event.type) {
      case "session":
        // Not sooner, since a snapshot of a large tree is quicker with room to grow.
        void keepHeapSmall();
        if (event.id && event.id !== this.record.session) this.#hold(event.id);
        Object.assign(this.record, {
          session: event.id,
          model: event.model ?? this.record.model,
          reopen: event.id && choice.worker.reopen(event.id),
        });
        return job.update();
      case "usage":
        this.record.usage = event.usage;
        return;
      case "tool":
        if (event.action !== "read" && spec.access !== "read") this.mayHaveWritten = true;
        return this.#progress(event.text.replaceAll(`${spec.cwd}/`, ""));
      case "text":
        this.onText?.(event.text);
        return this.#progress(spec.schema && event.text.startsWith("{") ? "answering" : event.text);
      case "retry":
        return this.#progress(retryLine(event.error, event.delayMs));
      case "progress":
        return this.#progress(event.text);
      case "model":
        this.record.model = event.model;
        return job.update();
      case "compacted":
        this.record.compacted = true;
        return this.#progress("compacted its context");
      case "declined":
        this.declined.push(event.text);
        return this.#progress(`declined: ${event.text}`);
      case "note":
        return job.note(event.text);
      case "question":
        if (!spec.attended) return event.reply?.(NO_ANSWER);
        return job.steering.request("question", event.text, this.#over.signal, (answer) => {
          const text = answer?.type === "text" ? answer.text : undefined;
          if (event.reply) event.reply(text ?? NO_ANSWER);
          else if (text) job.steering.deliver(text);
        });
      case "approval": {
        const settle = (allow: boolean): void => {
          if (!allow) this.declined.push(event.text);
          this.#progress(`${allow ? "approved" : "declined"}: ${event.text}`);
          event.reply(allow);
        };
        if (!spec.approvals) return settle(false);
        return job.steering.request("approval", event.text, this.#over.signal, (answer) =>
          settle(answer?.type === "decision" && answer.allow),
        );
      }
    }
  }

  /** Keeps other jobs out of a new conversation until the worker has exited, which may be after this job has its result. */
  #hold(session: string): void {
    lockConversation(session, { job: this.#job.id, signal: this.#over.signal }).then(
      (leave) => this.#cleanUps.push(leave),
      () => {},
    );
  }

  #progress(text: string): void {
    const { choice, title } = this.#assignment;
    this.#job.progress(`${[choice.worker.name, title].filter(Boolean).join(", ")}: ${text}`);
  }
}
