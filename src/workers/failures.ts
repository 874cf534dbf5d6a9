import { type FailureKind, TandemError } from "../system/errors.ts";
import { oneLine } from "../system/text/format.ts";

export interface WorkerLabel {
  title: string;
  /** How to sign in, as the start of a sentence. */
  signIn: string;
}

const BY_WORDS: [FailureKind, RegExp][] = [
  ["too_large", /prompt is too long|context (window|length)|input_too_large|maximum length/i],
  ["quota", /quota|usage limit|rate.?limit|credit balance|billing/i],
  ["auth", /api key|unauthori[sz]ed|authenticat|not logged in|missing environment variable/i],
  ["model", /model.{0,80}not (found|supported|exist)|(unknown|invalid|unsupported) model|reasoning.effort/i],
  ["network", /connect|network|fetch failed|ENOTFOUND|timed out|overloaded/i],
];

/** The kind of an API failure, from its HTTP status where that settles it, and otherwise from its words. */
export function kindOf(status: number | null | undefined, message: string): FailureKind {
  if (status === 401) return "auth";
  if (status === 402 || status === 429) return "quota";
  if (status === 413) return "too_large";
  if (status && status >= 500) return "network";
  return BY_WORDS.find(([, words]) => words.test(message))?.[0] ?? "worker";
}

/** One line with the cause, the next step, and the worker's own words. */
export function explain({ title, signIn }: WorkerLabel, kind: FailureKind, detail: string): TandemError {
  const other = "or choose another worker with --with";
  const sentences: Partial<Record<FailureKind, string>> = {
    auth: `${title} is not signed in, or its key was refused. ${signIn}, ${other}.`,
    quota: `${title} has hit a usage or rate limit. Try later, ${other}.`,
    network: `${title} cannot reach its service. Check the network and proxy, ${other}.`,
    model: `${title} does not accept that model or effort. Check --model and --effort.`,
    too_large: `The prompt is too large for ${title}'s model. Narrow it, or lower limits.prompt_characters.`,
  };
  const words = oneLine(detail, 300);
  const sentence = sentences[kind];
  return new TandemError(kind, sentence ? `${sentence}${words && ` (${words})`}` : `${title} failed: ${words}`);
}
