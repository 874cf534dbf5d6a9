import type { JobRecord } from "../jobs/job-record.ts";
import { stopSupervisor } from "./stop-supervisor.ts";
import { watchJob } from "./watch.ts";

/** Returns the job's real end, which may be that it completed. */
export async function cancelJob(id: string): Promise<JobRecord> {
  await stopSupervisor(id);
  return watchJob(id, { until: () => true });
}
