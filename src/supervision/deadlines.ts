import type { Settings } from "../contract/settings.ts";
import { TandemError } from "../system/errors.ts";
import { awakeTime, formatDuration, parseDuration } from "../system/time.ts";
import { type Cause, causeOf, explain } from "../workers/failures.ts";
import type { WorkerEvent } from "../workers/worker.ts";

/**
 * How long a worker may go on retrying what cannot recover. Everything else it sits out as it would on its own.
 * The short wait for `auth` leaves time to refresh a token.
 */
const PATIENCE_MS: Partial<Record<Cause, number>> = { quota: 0, auth: 5000, unreachable: 40_000 };
/** A rate limit that asks for a longer wait than this is an allowance that is used up. */
const LONGEST_WAIT_MS = 600_000;
const REPORT_SILENCE_MS = 30_000;

const SANDBOX_FAULT =
  /^(Exit code \d+\n)?(bwrap|sandbox-exec|apply-seccomp): |bubblewrap is unavailable|sandbox failed to/im;
const NETWORK_FAULT =
  /EAI_AGAIN|ENOTFOUND|ENETUNREACH|could not resolve host|name resolution|network is unreachable|blocked-by-allowlist|CONNECT tunnel failed/i;

/** Watches one worker's events for a hang, for hopeless retries, and for a success that cannot be one. */
export class Watchdog {
  /** Whether a command failed for want of the network. */
  lackedNetwork = false;
  readonly #title: string;
  readonly #limits: Settings["limits"];
  readonly #tools = new Map<string, string>();
  /** In the future during a wait that the worker has announced. */
  #silentSince = awakeTime();
  #reportedSilence = 0;
  #deadline: "start" | "idle" = "start";
  #hasReachedService = false;
  #failing?: { cause: Cause; since: number };
  /** What the worker is waiting to try again. */
  #lastRetry?: TandemError;
  #commands = 0;
  #sandboxFaults: string[] = [];

  constructor(title: string, limits: Settings["limits"]) {
    this.#title = title;
    this.#limits = limits;
  }

  /** Time that passes between turns, or in waiting for a person, is not the worker's. */
  restart(): void {
    [this.#silentSince, this.#reportedSilence] = [awakeTime(), 0];
  }

  /** Throws when the event shows that the run cannot succeed. */
  see(event: WorkerEvent): void {
    if (event.type === "note" || event.type === "usage") return;
    this.restart();
    [this.#deadline, this.#lastRetry] = ["idle", undefined];
    if (event.type === "retry") return this.#seeRetry(event.error, event.delayMs);
    if (["session", "asking", "progress", "model"].includes(event.type)) return;
    [this.#hasReachedService, this.#failing] = [true, undefined];
    if (event.type === "tool") this.#tools.set(event.id, event.action);
    if (event.type === "tool_done") this.#seeToolEnd(event);
    if (event.type !== "answer") return;
    this.#tools.clear();
    const [fault] = this.#sandboxFaults;
    if (fault && this.#sandboxFaults.length === this.#commands) {
      throw explain({ title: this.#title }, "no_sandbox", `it ran no command, so the answer was dropped: ${fault}`);
    }
  }

  /** The deadline that has passed, if one has. */
  overdue(): TandemError | undefined {
    const setting = this.#deadline;
    const limit = parseDuration(this.#limits[setting]);
    if (this.#silence() < limit) return undefined;
    const what = setting === "idle" ? "was silent for" : "did not start within";
    return (
      this.#lastRetry ??
      new TandemError(
        "timeout",
        `${this.#title} ${what} ${formatDuration(limit)} and was stopped. If it needs longer, raise limits.${setting}.`,
      )
    );
  }

  /** How long the model has been silent, once for every half minute of it. */
  silenceToReport(): number | undefined {
    if (this.#deadline === "start" || this.#silence() < this.#reportedSilence + REPORT_SILENCE_MS) return undefined;
    this.#reportedSilence += REPORT_SILENCE_MS;
    return this.#reportedSilence;
  }

  /** A running tool, such as a long test suite, is not silence. */
  #silence(): number {
    const now = awakeTime();
    return this.#tools.size > 0 ? 0 : now - this.#silentSince;
  }

  #seeRetry(error: TandemError, delayMs?: number): void {
    const cause = causeOf(error);
    if (this.#failing?.cause !== cause) this.#failing = { cause, since: awakeTime() };
    if (cause !== "unreachable" && cause !== "network") this.#hasReachedService = true;
    this.#lastRetry = error;
    this.#silentSince += delayMs ?? 0;

    const elapsed = awakeTime() - this.#failing.since;
    // Workers double their waits, so one that is not announced is about as long as all before it.
    const nextTry = elapsed + (delayMs ?? elapsed);
    // A connection that has worked may well come back.
    const patience = cause === "unreachable" && this.#hasReachedService ? undefined : PATIENCE_MS[cause];
    if (nextTry >= (patience ?? Infinity) || (cause === "rate_limit" && (delayMs ?? 0) > LONGEST_WAIT_MS)) throw error;
  }

  #seeToolEnd({ id, failed, output }: WorkerEvent & { type: "tool_done" }): void {
    const fault = failed && SANDBOX_FAULT.test(output);
    if (fault) this.#sandboxFaults.push(output.trim().split("\n").at(-1)?.slice(0, 200) ?? "");
    if (fault || this.#tools.get(id) === "shell" || !failed) this.#commands++;
    if (failed && NETWORK_FAULT.test(output)) this.lackedNetwork = true;
    this.#tools.delete(id);
  }
}
