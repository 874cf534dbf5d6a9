import { isFinal } from "../contract/job.ts";
import { logReader } from "../jobs/log.ts";
import { watchJob } from "../lifecycle/watch.ts";
import { columns } from "../report/blocks.ts";
import { parseDuration } from "../system/time.ts";
import type { Call, Outcome } from "./call.ts";
import { namedOrOwnJob } from "./job-lookup.ts";

export async function log(call: Call): Promise<Outcome> {
  const { input, signal, patienceMs = Number.POSITIVE_INFINITY } = call;
  const { id } = await namedOrOwnJob(call);
  if (!input.job) call.progress(`The log of ${id}`);
  const read = logReader(id);
  const stream = input.follow && !input.json ? call.stream : undefined;
  const record = await watchJob(id, {
    signal,
    timeoutMs: input.follow ? Math.min(patienceMs, input.timeout ? parseDuration(input.timeout) : patienceMs) : 0,
    until({ state }) {
      stream?.(read());
      return isFinal(state);
    },
  });
  const text = read().trimEnd();
  const lines = text.split("\n").filter(Boolean);
  const code = !input.follow || isFinal(record.state) ? 0 : signal.aborted ? 130 : 124;
  return {
    text: [!input.job && !call.stream && `The log of ${id}:`, text && columns(lines.map((line) => [line]))],
    json: { id, state: record.state, log: lines },
    code,
    fromWorker: record.runs.length > 0,
    job: id,
  };
}
