import { watch } from "node:fs";
import { type JobRecord, readJob } from "../jobs/job-record.ts";
import { attempt, usage } from "../system/errors.ts";
import { jobPath } from "../system/files/paths.ts";
import { onAbort, within } from "../system/time.ts";
import { recoverIfCrashed } from "./recovery.ts";

export interface WatchOptions {
  /** Called with each look at the job. */
  until(record: JobRecord): boolean;
  timeoutMs?: number;
  signal?: AbortSignal;
}

// A supervisor's death changes no file, and some file systems report no changes at all.
const POLL_MS = 200;

/** Follows a job until the condition holds, the time is up or the signal aborts, and returns it as it then stands. */
export async function watchJob(
  id: string,
  { until, timeoutMs = Number.POSITIVE_INFINITY, signal }: WatchOptions,
): Promise<JobRecord> {
  const deadline = Date.now() + timeoutMs;
  let wake = (): void => {};
  const watcher = attempt(() =>
    watch(jobPath(id), (_, name) => (name?.endsWith(".json") ? wake() : undefined)).on("error", () => {}),
  );
  const stopListening = onAbort(signal, () => wake());
  try {
    for (;;) {
      const changed = new Promise<void>((resolve) => (wake = resolve));
      const record = await recoverIfCrashed(readJob(id));
      if (!record) throw usage(`The folder of job ${id} has been removed.`);
      if (until(record) || signal?.aborted || Date.now() >= deadline) return record;
      await within(Math.min(POLL_MS, deadline - Date.now()), changed);
    }
  } finally {
    watcher?.close();
    stopListening();
  }
}
