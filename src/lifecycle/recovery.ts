import { existsSync } from "node:fs";
import { isFinal } from "../contract/job.ts";
import type { JobRecord } from "../jobs/job-record.ts";
import { isAbandoned } from "../jobs/lookup.ts";
import { jobPath } from "../system/files/paths.ts";

/** The second step after reading a job: one whose supervisor has died is ended here, by whoever reads it next. */
export async function recoverIfCrashed<Stored extends JobRecord | undefined>(
  record: Stored,
): Promise<JobRecord | Stored> {
  if (record && isFinal(record.state) && existsSync(jobPath(record.id, "before.json"))) {
    // Its second snapshot failed, as on a full disk. If it fails again, the job's note still says so.
    await (await import("./cleanup.ts")).retrySnapshot(record).catch(() => {});
  }
  if (!record || !isAbandoned(record)) return record;
  // Loaded on demand, since most commands never meet a crashed job.
  return (await (await import("./cleanup.ts")).endCrashedJob(record.id)) ?? record;
}
