import { isFinal } from "../contract/job.ts";
import { attempt } from "../system/errors.ts";
import { signalProcess } from "../system/process-tree.ts";
import { requestCancel } from "./inbox.ts";
import type { JobRecord } from "./record.ts";
import { watchJob } from "./watch.ts";

const PATIENCE_MS = 12_000;

/** Asks the supervisor to stop, and kills one that does not. Returns the job's real end, which may be that it completed. */
export async function cancelJob(id: string): Promise<JobRecord> {
  const hasEnded = ({ state }: JobRecord): boolean => isFinal(state);
  const record = await watchJob(id, { until: () => true });
  if (hasEnded(record)) return record;
  // On a full disk the request cannot be written, but a signal still arrives.
  if (!attempt(() => requestCancel(id))) signalProcess(record.supervisor, "SIGINT");
  const asked = await watchJob(id, { until: hasEnded, timeoutMs: PATIENCE_MS });
  if (hasEnded(asked)) return asked;
  signalProcess(record.supervisor, "SIGKILL");
  return watchJob(id, { until: hasEnded, timeoutMs: PATIENCE_MS });
}
