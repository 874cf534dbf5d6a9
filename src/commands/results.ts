import { hasFindings, isFinal, needsCaller } from "../contract/job.ts";
import type { JobRecord } from "../jobs/job-record.ts";
import { usage } from "../system/errors.ts";
import { parseDuration } from "../system/time.ts";
import type { Call, Outcome } from "./call.ts";
import { followProgress } from "./foreground.ts";
import { namedJob, namedOrOwnJob } from "./job-lookup.ts";
import { present } from "./show-job.ts";

export async function result(call: Call): Promise<Outcome> {
  const isSarif = call.input.format === "sarif";
  const record = await namedOrOwnJob(call, ({ kind }) => !isSarif || hasFindings(kind), isSarif ? "review" : "jobs");
  return present(record, call);
}

/** To stop waiting, by Ctrl-C or `--timeout`, leaves the jobs running. */
export async function wait(call: Call): Promise<Outcome> {
  const { jobs = [], timeout, format } = call.input;
  if (format === "sarif" && jobs.length > 1) throw usage("SARIF is for one review at a time.");
  const latest = (): Promise<JobRecord> =>
    namedOrOwnJob(call, ({ state }) => !isFinal(state)).catch(() => namedOrOwnJob(call));
  const named = await Promise.all(jobs.length > 0 ? jobs.map((name) => namedJob(call, name)) : [latest()]);
  const timeoutMs = Math.min(
    timeout ? parseDuration(timeout) : Number.POSITIVE_INFINITY,
    call.patienceMs ?? Number.POSITIVE_INFINITY,
  );
  const records = await Promise.all(named.map(({ id }) => followProgress(id, call, timeoutMs)));
  const outcomes = records.map((record) => ({
    ...present(record, call),
    ...(!needsCaller(record) && { code: call.signal.aborted ? 130 : 124 }),
  }));
  if (outcomes.length === 1) return outcomes[0] as Outcome;
  return {
    text: outcomes.map(({ text }, index) => [index > 0 && "---", text]),
    json: { jobs: outcomes.map(({ json }) => json) },
    code: Math.max(...outcomes.map(({ code }) => code)),
    fromWorker: outcomes.some(({ fromWorker }) => fromWorker),
  };
}
