import type { WorkerRun } from "../supervision/worker-run.ts";
import { attempt, TandemError } from "../system/errors.ts";
import { oneLine } from "../system/text/format.ts";

/** What is wrong with a value: nothing, if it is valid. */
export type Validator = (value: unknown) => string[];

/** Asks for JSON and validates it. A worker gets one chance to repair its answer. */
export async function askForJson<T>(run: WorkerRun, prompt: string, validate: Validator): Promise<T> {
  const first = read(await run.say(prompt), validate);
  if (first.faults.length === 0) return first.value as T;

  const repair = `Your answer could not be used: ${first.faults.slice(0, 10).join(" ")}\nSend it again, whole, as the JSON that was asked for and nothing else.`;
  const second = read(await run.say(repair), validate);
  if (second.faults.length === 0) return second.value as T;
  throw new TandemError(
    "bad_output",
    `${run.record.worker} did not answer in the required form, even when asked again: ${oneLine(second.faults.join(" "), 200)}`,
  );
}

/** Models wrap JSON in a fence or a sentence, so the likely spans are tried in turn. */
function read(answer: string, validate: Validator): { value?: unknown; faults: string[] } {
  const fenced = [...answer.matchAll(/^```\w*\r?\n(.*?)^```/gms)].map((match) => match[1] as string).reverse();
  const bracketed = ["{}", "[]"].map((pair) =>
    answer.slice(answer.indexOf(pair[0] as string), answer.lastIndexOf(pair[1] as string) + 1),
  );
  const whole = attempt(() => ({ value: JSON.parse(answer) }));
  const candidates = whole
    ? [whole]
    : [...fenced, ...bracketed].flatMap((span) => attempt(() => ({ value: JSON.parse(span) })) ?? []);
  const readings = candidates.map(({ value }) => ({ value, faults: validate(value) }));
  return (
    readings.find(({ faults }) => faults.length === 0) ??
    readings[0] ?? { faults: [answer.trim() ? "It is not JSON." : "It is empty, or does not fit the schema."] }
  );
}
