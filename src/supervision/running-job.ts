import { existsSync, utimesSync } from "node:fs";
import type { Waiting } from "../contract/job.ts";
import type { Request } from "../contract/request.ts";
import type { Settings } from "../contract/settings.ts";
import { type JobRecord, saveJob } from "../jobs/job-record.ts";
import { appendLog, logLine } from "../jobs/log.ts";
import { isCancelRequested } from "../jobs/messages.ts";
import type { StoredResult } from "../jobs/view.ts";
import { attempt, TandemError } from "../system/errors.ts";
import { jobPath } from "../system/files/paths.ts";
import { writeRecord } from "../system/files/storage.ts";
import { HEARTBEAT_MS } from "../system/processes/identity.ts";
import type { ProcessTree } from "../system/processes/process-tree.ts";
import { after, formatDuration, onAbort, parseDuration } from "../system/time.ts";
import { Steering } from "./steering.ts";

const TICK_MS = 100;

/** A job, as its supervisor and its flow see it. */
export class RunningJob {
  readonly record: JobRecord;
  readonly request: Request;
  readonly settings: Settings;
  readonly steering: Steering;
  /** Workers that have answered and are on their way out. */
  readonly closings: Promise<unknown>[] = [];
  /** Aborts, with a `TandemError`, on cancel and at the deadline. */
  readonly signal: AbortSignal;
  /** Called when the job starts to wait for someone, waits for something else, or stops waiting. */
  onWaiting = (_waiting: boolean): void => {};
  readonly #controller = new AbortController();
  readonly #ticker: NodeJS.Timeout;
  readonly #lastActions: (() => void)[] = [];
  #stopDeadline?: () => void;
  #isDirty = false;
  #lastBeat = Date.now();

  constructor(record: JobRecord, request: Request, settings: Settings) {
    this.record = record;
    this.request = request;
    this.settings = settings;
    this.signal = this.#controller.signal;
    this.steering = new Steering(this);
    saveJob(record);
    this.#ticker = setInterval(() => this.#tick(), TICK_MS);
    if (request.input.timeout) this.#setDeadline(request.input.timeout, "--timeout");
  }

  get id(): string {
    return this.record.id;
  }

  abort(reason: TandemError): void {
    this.#controller.abort(reason);
  }

  /** Waits for work that does not heed the signal, and throws if the job has been stopped by then. */
  async unlessStopped<T>(work: Promise<T>): Promise<T> {
    await Promise.race([work, new Promise<void>((resolve) => onAbort(this.signal, resolve))]);
    this.#noticeCancel();
    this.signal.throwIfAborted();
    return work;
  }

  /** Changes the record and stores it now. A full disk must not stop the work, so a failed write is tried again later. */
  update(changes: Partial<JobRecord> = {}): void {
    Object.assign(this.record, changes);
    this.#isDirty = attempt(() => saveJob(this.record) === undefined) !== true;
  }

  /** Leaves the queue. The default deadline counts from here, and a batch leaves it to its tasks. */
  begin(): void {
    if (this.record.state !== "queued") return;
    if (!this.#stopDeadline && this.record.kind !== "batch") {
      this.#setDeadline(this.settings.limits.total, "limits.total");
    }
    this.update({ state: "running", activity: "starting" });
  }

  /** Says what the job is queued behind. It is stored at once, since the caller is about to be told that it is queued. */
  waitFor(what: string): void {
    if (this.record.state !== "queued") return;
    this.progress(`waiting for ${what}`);
    if (this.#isDirty) this.update();
  }

  /** Says what the job is doing now. */
  progress(text: string): void {
    const activity = logLine(text, 160);
    if (activity === this.record.activity) return;
    this.record.activity = activity;
    this.#isDirty = true;
    appendLog(this.id, text);
  }

  note(text: string): void {
    if (this.record.notes.includes(text)) return;
    appendLog(this.id, text);
    this.update({ notes: [...this.record.notes, text] });
  }

  setWaiting(waiting: Waiting | null): void {
    if (JSON.stringify(waiting) === JSON.stringify(this.record.waiting)) return;
    this.update({ waiting, state: waiting ? "waiting" : "running" });
    this.onWaiting(waiting !== null);
  }

  /** Puts a process on record, so that it can be ended even if this supervisor dies. The returned function takes it off. */
  track(tree: ProcessTree): () => void {
    this.update({ trees: [...this.record.trees, tree] });
    return () => {
      this.record.trees = this.record.trees.filter((other) => other !== tree);
    };
  }

  /** Stores the result so far. It stands whatever happens to the job afterwards. */
  keep(stored: StoredResult): void {
    writeRecord(jobPath(this.id, "result.json"), stored);
  }

  atEnd(action: () => void): void {
    this.#lastActions.push(action);
  }

  stop(): void {
    for (const action of this.#lastActions) action();
    clearInterval(this.#ticker);
    this.#stopDeadline?.();
  }

  #setDeadline(duration: string, source: string): void {
    const milliseconds = parseDuration(duration);
    const message = `The job was stopped at its time limit of ${formatDuration(milliseconds)} (${source}).`;
    this.#stopDeadline = after(milliseconds, () => this.abort(new TandemError("timeout", message)));
  }

  #noticeCancel(): void {
    if (isCancelRequested(this.id)) this.abort(new TandemError("cancelled", "The job was cancelled."));
  }

  #tick(): void {
    this.#noticeCancel();
    const lost = [jobPath(this.id), this.record.workspace].find((path) => path && !existsSync(path));
    if (lost) this.abort(new TandemError("crashed", `The folder ${lost} was removed while the job ran.`));
    else if (this.#isDirty) this.update();
    this.steering.check();
    if (Date.now() - this.#lastBeat > HEARTBEAT_MS) {
      this.#lastBeat = Date.now();
      attempt(() => utimesSync(jobPath(this.id, "job.json"), new Date(), new Date()));
    }
  }
}
