import { needsCaller } from "../contract/job.ts";
import { loadSettings } from "../contract/settings.ts";
import type { JobRecord } from "../jobs/job-record.ts";
import { oweNotice } from "../jobs/notices.ts";
import { viewOf } from "../jobs/view.ts";
import { lifetimeWarning } from "../lifecycle/lifetime.ts";
import { watchJob } from "../lifecycle/watch.ts";
import type { Call, Outcome } from "./call.ts";
import { present } from "./show-job.ts";

/** Reports progress until the job ends or asks for something, or the time is up. */
export function followProgress(id: string, call: Call, timeoutMs = call.patienceMs): Promise<JobRecord> {
  const until = (record: JobRecord): boolean => {
    if (!needsCaller(record)) call.progress(`${id}: ${record.activity ?? record.state}`);
    return needsCaller(record);
  };
  return watchJob(id, { until, timeoutMs, signal: call.signal });
}

/** Waits for a job as its owner: to interrupt the wait is to cancel the job. To die is not. */
export async function foreground(id: string, call: Call): Promise<Outcome> {
  let record = await followProgress(id, call);
  if (call.signal.aborted) {
    call.progress(`${id}: cancelling`);
    return present(await (await import("../lifecycle/cancel.ts")).cancelJob(id), call);
  }
  if (!needsCaller(record)) {
    if (loadSettings().notices) oweNotice(record);
    // It may have ended just before the notice was owed.
    record = await followProgress(id, call, 0);
  }
  return needsCaller(record)
    ? present(record, call)
    : backgrounded(record, "is taking longer than this call can wait, and goes on", call);
}

export function backgrounded(record: JobRecord, what: string, { caller }: Call): Outcome {
  const { id, worker, session } = record;
  const job = viewOf(record);
  const warning = lifetimeWarning(record);
  const isOwed = session !== null && session === caller.session && loadSettings().notices;
  const notice = isOwed ? " A notice will come when it ends." : "";
  const text = [
    `${id} ${what} in the background${worker ? ` with ${worker}` : ""}.${notice} To wait for its result: \`tandem wait ${id}\``,
    warning,
  ];
  return { text, json: { ...job, notes: warning ? [...job.notes, warning] : job.notes }, code: 0, job: id };
}
