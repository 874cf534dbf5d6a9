import { isFinal, type Job } from "../contract/job.ts";
import { isUnread, type JobRecord } from "../jobs/job-record.ts";
import { listJobs } from "../jobs/lookup.ts";
import { storedResultOf } from "../jobs/stored-result.ts";
import { recoverIfCrashed } from "../lifecycle/recovery.ts";
import { holdsModelOutput } from "../report/job.ts";
import { statusReport } from "../report/status.ts";
import { count } from "../system/text/format.ts";
import type { Call, Outcome } from "./call.ts";
import { namedJob, workspaceOf } from "./job-lookup.ts";

const RECENT_ROWS = 15;

export async function status(call: Call): Promise<Outcome> {
  const { input, caller } = call;
  if (input.job) return listing([await namedJob(call)], 0, call);

  // A record too damaged to name its workspace is shown everywhere.
  const workspace = workspaceOf(call);
  const isOwn = ({ session }: JobRecord): boolean => session !== null && session === caller.session;
  const records = (await Promise.all(listJobs().map(recoverIfCrashed))).filter(
    (record) => input.all || [workspace, ""].includes(record.workspace) || isOwn(record),
  );
  if (records.length === 0) {
    const text = input.all ? "No jobs." : "No jobs in this workspace. --all lists those of every workspace.";
    return { text, json: { jobs: [] }, code: 0 };
  }
  // JSON has every job, newest first.
  if (input.json) return listing(records, 0, call);
  const ordered = [...records.filter(isOwn), ...records.filter((record) => !isOwn(record))];
  const shown = ordered.filter(
    (record, index) => input.all || index < RECENT_ROWS || !isFinal(record.state) || isUnread(record),
  );
  return listing(shown, ordered.length - shown.length, call);
}

async function listing(records: JobRecord[], older: number, { input }: Call): Promise<Outcome> {
  if (input.json) {
    const jobs: Job[] = records.map((await import("../jobs/view.ts")).viewOf);
    return { text: "", json: input.job ? jobs[0] : { jobs }, code: 0, fromWorker: jobs.some(holdsModelOutput) };
  }
  const rows = records.map((record) => ({ ...record, unread: isUnread(record), result: storedResultOf(record) }));
  const text = [statusReport(rows), older > 0 && `${count(older, "older job")} not shown. --all lists every job.`];
  const fromWorker = rows.some(({ activity }) => holdsModelOutput({ activity, waiting: null, result: null }));
  return { text, json: null, code: 0, fromWorker };
}
