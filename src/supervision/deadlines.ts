import type { Settings } from "../contract/settings.ts";
import { type ErrorKind, TandemError } from "../system/errors.ts";
import { formatDuration, parseDuration } from "../system/time.ts";
import type { WorkerEvent } from "../workers/worker.ts";

/**
 * How long a worker may go on retrying. Tandem never retries by itself, but it does stop a worker that would
 * spend minutes on a wrong key. The short wait for `auth` leaves time to refresh a token.
 */
const PATIENCE_MS: Partial<Record<ErrorKind, number>> = { auth: 3000, quota: 5000 };
const DEFAULT_PATIENCE_MS = 40_000;
/** One retry is always worth this wait. Gemini CLI's first comes after up to six and a half seconds. */
const FIRST_RETRY_MS = 7000;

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
  #lastSign = Date.now();
  #deadline: "start" | "idle" = "start";
  #hasStarted = false;
  #isBackingOff = false;
  #failingSince?: number;
  #lastRetry?: TandemError;
  #commands = 0;
  #sandboxFaults: string[] = [];

  constructor(title: string, limits: Settings["limits"]) {
    this.#title = title;
    this.#limits = limits;
  }

  /** Time that passes between turns, or in waiting for a person, is not the worker's. */
  restart(): void {
    this.#lastSign = Date.now();
  }

  /** Throws when the event shows that the run cannot succeed. */
  see(event: WorkerEvent): void {
    if (event.type === "retry") return this.#seeRetry(event.error, event.delayMs);
    if (event.type === "session" || event.type === "note" || event.type === "usage") return;
    [this.#lastSign, this.#deadline, this.#isBackingOff] = [Date.now(), "idle", false];
    if (event.type === "asking") return;
    [this.#hasStarted, this.#failingSince, this.#lastRetry] = [true, undefined, undefined];
    if (event.type === "tool") this.#tools.set(event.id, event.action);
    if (event.type === "tool_done") this.#seeToolEnd(event);
    if (event.type !== "answer") return;
    this.#tools.clear();
    const [fault] = this.#sandboxFaults;
    if (fault && this.#sandboxFaults.length === this.#commands) {
      throw new TandemError(
        "sandbox",
        `${this.#title}'s sandbox could not run any command, so its answer is not to be trusted. Run \`tandem setup\`. (${fault})`,
      );
    }
  }

  /** The deadline that has passed, if one has. A running tool, such as a long test suite, is not idleness. */
  overdue(): TandemError | undefined {
    if (this.#isBackingOff && this.#isHopeless(0)) return this.#lastRetry;
    const setting = this.#deadline;
    const limit = parseDuration(this.#limits[setting]);
    if (this.#tools.size > 0 || Date.now() - this.#lastSign < limit) return undefined;
    const what = setting === "idle" ? "was silent for" : "got nothing from its model within";
    return (
      this.#lastRetry ??
      new TandemError(
        "timeout",
        `${this.#title} ${what} ${formatDuration(limit)} and was stopped. If it needs longer, raise limits.${setting}.`,
      )
    );
  }

  #seeRetry(error: TandemError, delayMs?: number): void {
    const isWorthATry = this.#failingSince === undefined && (delayMs ?? 0) <= FIRST_RETRY_MS;
    this.#failingSince ??= Date.now();
    this.#lastRetry = error;
    this.#isBackingOff = delayMs === undefined;
    if (!isWorthATry && this.#isHopeless(delayMs ?? 0)) throw error;
  }

  /** Whether the next try would come too long after the first failure. */
  #isHopeless(delayMs: number): boolean {
    const kind = this.#lastRetry?.kind ?? "worker";
    // Work that is under way is worth sitting out a passing rate limit for.
    const patience = kind === "quota" && this.#hasStarted ? undefined : PATIENCE_MS[kind];
    return Date.now() + delayMs - (this.#failingSince ?? Date.now()) > (patience ?? DEFAULT_PATIENCE_MS);
  }

  #seeToolEnd({ id, failed, output }: WorkerEvent & { type: "tool_done" }): void {
    const fault = failed && SANDBOX_FAULT.test(output);
    if (fault) this.#sandboxFaults.push(output.trim().split("\n").at(-1)?.slice(0, 200) ?? "");
    if (fault || this.#tools.get(id) === "shell" || !failed) this.#commands++;
    if (failed && NETWORK_FAULT.test(output)) this.lackedNetwork = true;
    this.#tools.delete(id);
  }
}
