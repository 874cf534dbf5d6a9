import type { Waiting } from "../contract/job.ts";
import type { Settings } from "../contract/settings.ts";
import { collect, type Message } from "../jobs/messages.ts";
import { after, formatDuration, onAbort, parseDuration } from "../system/time.ts";

/** What steering needs of its job. */
interface SteeredJob {
  id: string;
  signal: AbortSignal;
  settings: Settings;
  progress(text: string): void;
  note(text: string): void;
  setWaiting(waiting: Waiting | null): void;
}

/** A running job's side of `send` and `approve`. */
export class Steering {
  /** While this is false, text stays in the inbox, and its sender takes it back when the job ends. */
  isOpen = false;
  /** Hands text to the running turn, if there is one that can take it. */
  steer?: (text: string) => Promise<boolean>;
  readonly #job: SteeredJob;
  readonly #undelivered: string[] = [];
  #deliveries: Promise<unknown> = Promise.resolve();
  #requests: Promise<unknown> = Promise.resolve();
  #settle?: (message?: Message) => void;
  #asked = 0;

  constructor(job: SteeredJob) {
    this.#job = job;
  }

  check(): void {
    const isAnswer = (message: Message): boolean => this.#settle !== undefined && message.number === this.#asked;
    for (const message of collect(
      this.#job.id,
      (item) => !this.#job.signal.aborted && (isAnswer(item) || (item.type === "text" && this.isOpen)),
    )) {
      if (isAnswer(message)) this.#settle?.(message);
      else if (message.type === "text") this.deliver(message.text);
    }
    if (this.#undelivered.length > 0) this.#steerUndelivered();
  }

  /** Gets text to the worker: within its turn if possible, and otherwise as the next. */
  deliver(text: string): void {
    this.#job.progress(`message from the user: ${text}`);
    this.#undelivered.push(`A message from the user:\n\n${text}`);
    this.#steerUndelivered();
  }

  /** The messages that no turn has taken, once every open question has been settled. */
  async takeUndelivered(): Promise<string[]> {
    await this.#requests;
    await this.#deliveries;
    return this.#undelivered.splice(0);
  }

  get hasUndelivered(): boolean {
    return this.#undelivered.length > 0;
  }

  /** Puts the job in `waiting` until the answer comes, one request at a time. `handle` gets nothing if none does. */
  request(kind: Waiting["kind"], text: string, signal: AbortSignal, handle: (answer?: Message) => void): void {
    this.#requests = this.#requests.then(() => this.#wait(kind, text, signal)).then(handle);
  }

  #wait(kind: Waiting["kind"], text: string, signal: AbortSignal): Promise<Message | undefined> {
    const job = this.#job;
    if (signal.aborted) return Promise.resolve(undefined);
    const patience = parseDuration(job.settings.limits.answer);
    job.progress(`${kind}: ${text}`);
    job.setWaiting({
      kind,
      text,
      job: job.id,
      number: ++this.#asked,
      expires_at: new Date(Date.now() + patience).toISOString(),
    });
    return new Promise((resolve) => {
      const settle = (message?: Message): void => {
        for (const stop of stops) stop();
        this.#settle = undefined;
        job.setWaiting(null);
        resolve(message);
      };
      const expire = (): void => {
        job.note(
          `The worker's ${kind === "question" ? "question" : "request for approval"} got no answer within ${formatDuration(patience)}.`,
        );
        settle();
      };
      const stops = [after(patience, expire), onAbort(signal, settle.bind(undefined, undefined))];
      this.#settle = settle;
    });
  }

  #steerUndelivered(): void {
    this.#deliveries = this.#deliveries.then(async () => {
      while (this.#undelivered[0] !== undefined && (await this.steer?.(this.#undelivered[0])))
        this.#undelivered.shift();
    });
  }
}
