import { isFinal, type Job } from "../contract/job.ts";
import { isUnread, type JobRecord } from "../jobs/job-record.ts";
import { listJobs } from "../jobs/lookup.ts";
import { recoverIfCrashed } from "../lifecycle/recovery.ts";
import { renderStatus } from "../report/status.ts";
import { count } from "../system/text/format.ts";
import type { Call, Outcome } from "./call.ts";
import { namedJob, workspaceOf } from "./job-lookup.ts";

const RECENT_ROWS = 15;

export async function status(call: Call): Promise<Outcome> {
  const { input, caller } = call;
  const isOwn = ({ session }: JobRecord): boolean => session !== null && session === caller.session;
  const table = (records: JobRecord[]): string =>
    renderStatus(
      records.map((record) => ({ ...record, unread: isUnread(record) })),
      caller.host !== null,
    );
  const views = async (records: JobRecord[]): Promise<Job[]> =>
    input.json ? records.map((await import("../jobs/view.ts")).viewOf) : [];
  if (input.job) {
    const record = await namedJob(call);
    return { text: table([record]), json: (await views([record]))[0], code: 0, fromWorker: true };
  }

  // A record too damaged to name its workspace is shown everywhere.
  const workspace = workspaceOf(call);
  const records = (await Promise.all(listJobs().map(recoverIfCrashed))).filter(
    (record) => input.all || [workspace, ""].includes(record.workspace) || isOwn(record),
  );
  const ordered = [...records.filter(isOwn), ...records.filter((record) => !isOwn(record))];
  const shown = ordered.filter(
    (record, index) => input.all || index < RECENT_ROWS || !isFinal(record.state) || isUnread(record),
  );
  const more =
    ordered.length > shown.length
      ? `\n${count(ordered.length - shown.length, "older job")} not shown. --all lists every job.`
      : "";
  const text =
    shown.length > 0
      ? table(shown) + more
      : input.all
        ? "No jobs."
        : "No jobs in this workspace. --all lists those of every workspace.";
  return { text, json: { jobs: await views(records) }, code: 0, fromWorker: shown.length > 0 };
}
