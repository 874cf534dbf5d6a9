import { type FailureKind, TandemError } from "../system/errors.ts";
import { oneLine } from "../system/text/format.ts";
import { formatDuration } from "../system/time.ts";

export interface WorkerLabel {
  title: string;
  /** How to sign in, as the start of a sentence. */
  signIn?: string;
}

/** Causes that the public kinds do not tell apart, although they need other patience or advice. */
const PUBLIC_KINDS = {
  /** A limit that may pass soon. `quota` is an allowance that is used up. */
  rate_limit: "quota",
  /** The service answers, but is overloaded or failing. */
  overloaded: "network",
  /** No connection can be made. `network` is one that was slow or cut. */
  unreachable: "network",
  no_sandbox: "sandbox",
} as const satisfies Record<string, FailureKind>;

export type Cause = FailureKind | keyof typeof PUBLIC_KINDS;

// Google words a limit for the minute as a quota too, and then says when to come back.
const PASSING = /per.?min|(retry|try again) (in|after) [\d.]+ ?m?s/i;

const BY_WORDS: [Cause, RegExp][] = [
  ["too_large", /prompt is too long|context (window|length)|input_too_large|maximum length/i],
  ["quota", /quota|usage.limit|credit balance|billing|per.?day/i],
  ["rate_limit", /rate.?limit|too many requests/i],
  ["auth", /api key|unauthori[sz]ed|authenticat|not logged in|missing environment variable/i],
  ["model", /model.{0,80}not (found|supported|exist)|(unknown|invalid|unsupported) model|reasoning.effort/i],
  ["overloaded", /overloaded|at capacity|high demand|service unavailable|internal server error|bad gateway/i],
  ["network", /timed? ?out/i],
  ["unreachable", /connection refused|ECONNREFUSED|ENOTFOUND|EAI_AGAIN|unreachable|(cannot|unable to) connect/i],
  ["unreachable", /fetch failed|waiting for network/i],
  ["network", /connect|network/i],
];

/** A failure that a worker reported. */
export class WorkerFailure extends TandemError {
  override readonly cause: Cause;
  /** The cause and the next step. */
  readonly summary: string;
  /** The worker's own words. */
  readonly detail: string;

  constructor(cause: Cause, summary: string, detail: string) {
    const kinds: Partial<Record<Cause, FailureKind>> = PUBLIC_KINDS;
    super(kinds[cause] ?? (cause as FailureKind), detail ? `${summary} (${detail})` : summary);
    this.cause = cause;
    this.summary = summary;
    this.detail = detail;
  }
}

export function causeOf(error: TandemError): Cause {
  return error instanceof WorkerFailure ? error.cause : (error.kind as FailureKind);
}

/** The cause of an API failure, from its HTTP status where that settles it, and otherwise from its words. */
export function kindOf(status: number | null | undefined, message: string): Cause {
  if (status === 401) return "auth";
  if (status === 402) return "quota";
  if (status === 413) return "too_large";
  if (status && status >= 500) return "overloaded";
  const cause = BY_WORDS.find(([, words]) => words.test(message))?.[0] ?? "worker";
  if (cause === "quota") return PASSING.test(message) ? "rate_limit" : cause;
  return status === 429 ? "rate_limit" : cause;
}

/** One line with the cause, the next step, and the worker's own words. */
export function explain({ title, signIn = "Sign in" }: WorkerLabel, cause: Cause, detail: string): WorkerFailure {
  const limited = `${title} has hit a usage or rate limit. Try later.`;
  const cutOff = `${title} cannot reach its service. Check the network and proxy.`;
  const sentences: Partial<Record<Cause, string>> = {
    auth: `${title} is not signed in, or its key was refused. ${signIn}.`,
    quota: limited,
    rate_limit: limited,
    overloaded: `${title}'s service is overloaded or failing. Try later, or with another --model.`,
    network: cutOff,
    unreachable: cutOff,
    no_sandbox: `${title}'s sandbox cannot start. Run \`tandem setup\`.`,
    model: `${title} does not accept that model or effort. Check --model and --effort.`,
    too_large: `The prompt is too large for ${title}'s model. Narrow it, or lower limits.prompt_characters.`,
  };
  const words = oneLine(detail, 300);
  const sentence = sentences[cause];
  return sentence
    ? new WorkerFailure(cause, sentence, words)
    : new WorkerFailure(cause, `${title} failed: ${words}`, "");
}

/** A wait as a line of progress. It gives no advice, since the user has nothing to do yet. */
export function retryLine(error: TandemError, delayMs?: number): string {
  const why = error instanceof WorkerFailure && error.detail ? error.detail : error.message;
  return `retrying${delayMs ? ` in ${formatDuration(delayMs)}` : ""}: ${why}`;
}
