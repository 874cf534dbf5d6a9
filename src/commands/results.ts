import { needsCaller } from "../contract/job.ts";
import type { JobRecord } from "../jobs/job-record.ts";
import { listJobs } from "../jobs/lookup.ts";
import { recoverIfCrashed } from "../lifecycle/recovery.ts";
import { usage } from "../system/errors.ts";
import { parseDuration } from "../system/time.ts";
import type { Call, Outcome } from "./call.ts";
import { followProgress } from "./foreground.ts";
import { namedJob, workspaceOf } from "./job-lookup.ts";
import { present } from "./show-job.ts";

export async function result(call: Call): Promise<Outcome> {
  return present(call.input.job ? await namedJob(call) : await latestJob(call), call);
}

/** To stop waiting, by Ctrl-C or `--timeout`, leaves the jobs running. */
export async function wait(call: Call): Promise<Outcome> {
  const { jobs = [], timeout, format } = call.input;
  if (format === "sarif" && jobs.length > 1) throw usage("SARIF is for one review at a time.");
  const named = await Promise.all(jobs.map((name) => namedJob(call, name)));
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
    text: outcomes.map(({ text }) => text).join("\n\n---\n\n"),
    json: { jobs: outcomes.map(({ json }) => json) },
    code: Math.max(...outcomes.map(({ code }) => code)),
    fromWorker: true,
  };
}

/** This conversation's newest job, or else this workspace's. */
async function latestJob(call: Call): Promise<JobRecord> {
  const workspace = workspaceOf(call);
  const jobs = (await Promise.all(listJobs().map(recoverIfCrashed))).filter(({ parent }) => !parent);
  const latest =
    jobs.find(({ session }) => session !== null && session === call.caller.session) ??
    jobs.find((job) => job.workspace === workspace);
  if (!latest) throw usage("This workspace has no jobs. `tandem status --all` lists those of every workspace.");
  return latest;
}
