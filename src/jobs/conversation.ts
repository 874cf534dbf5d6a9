import type { Run } from "../contract/job.ts";
import { jobPath } from "../system/paths.ts";
import { onAbort } from "../system/time.ts";
import { type Closing, Session } from "../workers/session.ts";
import type { RunSpec, Worker, WorkerEvent } from "../workers/worker.ts";
import { lockConversation } from "./places.ts";
import type { RunningJob } from "./running.ts";
import { Vigil } from "./vigil.ts";

/** A worker, with the model and effort that are meant for it. */
export interface Seat {
  worker: Worker;
  model?: string;
  effort?: string;
}

export interface Assignment {
  seat: Seat;
  /** Who takes over when the quota is used up. */
  fallback?: Seat;
  /** The name of the role. */
  agent: string;
  spec: Omit<RunSpec, "model" | "effort">;
  /** What to call this run in progress lines, after the worker's name. */
  title?: string;
}

const NO_ANSWER = "Nobody can answer now. Use your best judgement, and say what you assumed.";

/** The conversation that a run goes on in, unless it starts or forks one. */
export function continuedBy({ resume }: Assignment["spec"]): string | null {
  return resume && !resume.fork ? resume.session : null;
}

/** One run: it feeds a worker's events into the job's record, log, deadlines and mailbox. */
export class Conversation {
  readonly run: Run;
  readonly declined: string[] = [];
  /** True once an edit or a shell command has begun with write access. */
  mayHaveWritten = false;
  onText?: (text: string) => void;
  readonly #job: RunningJob;
  readonly #assignment: Assignment;
  readonly #session: Session;
  readonly #vigil: Vigil;
  readonly #over = new AbortController();
  readonly #cleanUps: (() => void)[] = [];

  constructor(job: RunningJob, assignment: Assignment) {
    const { worker, model } = assignment.seat;
    this.#job = job;
    this.#assignment = assignment;
    this.#vigil = new Vigil(worker.title, job.settings.limits);
    this.#session = new Session(worker, {
      folder: jobPath(job.id, "scratch"),
      signal: job.signal,
      onStart: (tree) => this.#cleanUps.push(job.track(tree)),
    });
    this.#cleanUps.push(onAbort(job.signal, () => this.#over.abort()));
    this.run = {
      worker: worker.name,
      agent: assignment.agent,
      model: model ?? null,
      // Known already, so that a job which fails before its worker has started does not cut the conversation off.
      session: continuedBy(assignment.spec),
      reopen: null,
      usage: null,
    };
    job.record.runs.push(this.run);
    if (assignment.spec.attended) job.mailbox.steer = (text) => this.#session.steer(text);
  }

  /** Sends a prompt and returns the answer, after any messages from the user that came too late for the turn. */
  async say(prompt: string): Promise<string> {
    for (let prompts = [prompt]; ; ) {
      const answer = await this.#turn(prompts.join("\n\n"));
      prompts = await this.#job.mailbox.takeUnsaid();
      this.#job.signal.throwIfAborted();
      if (prompts.length === 0) return answer;
    }
  }

  /** `run` is complete once the conversation is released, which is before the worker's processes have ended. */
  close(): Closing {
    const { run } = this;
    this.#over.abort();
    if (this.#vigil.lackedNetwork) {
      this.#job.note("A command failed because the worker's sandbox has no network. Whatever needed it was not done.");
    }
    const { released, ended } = this.#session.close();
    return {
      released: released.then((isReleased) => {
        if (isReleased && run.session) run.reopen = this.#assignment.seat.worker.reopen(run.session, true);
        return isReleased;
      }),
      ended: ended.then(() => {
        for (const cleanUp of this.#cleanUps) cleanUp();
      }),
    };
  }

  async #turn(prompt: string): Promise<string> {
    const { seat, spec } = this.#assignment;
    this.#progress("thinking");
    this.#vigil.restart();
    const watchdog = setInterval(() => {
      if (this.#job.record.waiting) this.#vigil.restart();
      const overdue = this.#vigil.overdue();
      if (overdue) this.#session.link.fail(overdue);
    }, 100);
    try {
      let answer = "";
      for await (const event of this.#session.turn({ ...spec, model: seat.model, effort: seat.effort }, prompt)) {
        this.#vigil.see(event);
        if (event.type === "answer") answer = event.text;
        else this.#handle(event);
      }
      return answer;
    } finally {
      clearInterval(watchdog);
    }
  }

  #handle(event: WorkerEvent): void {
    const job = this.#job;
    const { seat, spec } = this.#assignment;
    switch (event.type) {
      case "session":
        if (event.id && event.id !== this.run.session) this.#hold(event.id);
        Object.assign(this.run, {
          session: event.id,
          model: event.model ?? this.run.model,
          reopen: event.id && seat.worker.reopen(event.id),
        });
        return job.update();
      case "usage":
        this.run.usage = event.usage;
        return;
      case "tool":
        if (event.action !== "read" && spec.access !== "read") this.mayHaveWritten = true;
        return this.#progress(event.text.replaceAll(`${spec.cwd}/`, ""));
      case "text":
        this.onText?.(event.text);
        return this.#progress(spec.schema && event.text.startsWith("{") ? "answering" : event.text);
      case "retry":
        return this.#progress(`retrying: ${event.error.message}`);
      case "note":
        return job.note(event.text);
      case "question":
        if (!spec.attended) return event.reply?.(NO_ANSWER);
        return job.mailbox.request("question", event.text, this.#over.signal, (answer) => {
          const text = answer?.type === "text" ? answer.text : undefined;
          if (event.reply) event.reply(text ?? NO_ANSWER);
          else if (text) job.mailbox.deliver(text);
        });
      case "approval": {
        const settle = (allow: boolean): void => {
          if (!allow) this.declined.push(event.text);
          this.#progress(`${allow ? "approved" : "declined"}: ${event.text}`);
          event.reply(allow);
        };
        if (!spec.approvals) return settle(false);
        return job.mailbox.request("approval", event.text, this.#over.signal, (answer) =>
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
    const { seat, title } = this.#assignment;
    this.#job.progress(`${[seat.worker.name, title].filter(Boolean).join(", ")}: ${text}`);
  }
}
