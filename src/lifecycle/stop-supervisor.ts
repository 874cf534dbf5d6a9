import { isFinal } from "../contract/job.ts";
import { readJob } from "../jobs/job-record.ts";
import { isAbandoned } from "../jobs/lookup.ts";
import { requestCancel } from "../jobs/messages.ts";
import { attempt } from "../system/errors.ts";
import { signalProcess } from "../system/processes/process-tree.ts";
import { sleep } from "../system/time.ts";

const PATIENCE_MS = 12_000;
const POLL_MS = 50;

/** Asks a job's supervisor to cancel the job, and kills one that does not. */
export async function stopSupervisor(id: string): Promise<void> {
  const record = readJob(id);
  if (!record || !isSupervised(id)) return;
  // On a full disk the request cannot be written, but a signal still arrives.
  if (!attempt(() => requestCancel(id))) signalProcess(record.supervisor, "SIGINT");
  if (await stopsInTime(id)) return;
  signalProcess(record.supervisor, "SIGKILL");
  await stopsInTime(id);
}

async function stopsInTime(id: string): Promise<boolean> {
  for (let waited = 0; waited < PATIENCE_MS && isSupervised(id); waited += POLL_MS) await sleep(POLL_MS);
  return !isSupervised(id);
}

function isSupervised(id: string): boolean {
  const record = readJob(id);
  return record !== undefined && !isFinal(record.state) && !isAbandoned(record);
}
