import type { JobRecord } from "../jobs/job-record.ts";
import { isAbandoned } from "../jobs/lookup.ts";

/** The second step after reading a job: one whose supervisor has died is ended here, by whoever reads it next. */
export async function recoverIfCrashed<Stored extends JobRecord | undefined>(
  record: Stored,
): Promise<JobRecord | Stored> {
  if (!record || !isAbandoned(record)) return record;
  // Loaded on demand, since most commands never meet a crashed job.
  return (await (await import("./cleanup.ts")).endCrashedJob(record.id)) ?? record;
}
