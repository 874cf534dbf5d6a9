import { isDeepStrictEqual } from "node:util";
import { takeWorkerSlot } from "../lifecycle/locks.ts";
import { after, pause } from "../system/time.ts";
import type { RunningJob } from "./running-job.ts";
import { type Assignment, WorkerRun } from "./worker-run.ts";

/** A run whose worker has been started and has had no prompt, with the function that gives up its worker slot. */
export interface Standby {
  assignment: Assignment;
  run: WorkerRun;
  leave(): void;
}

/** A caller that has been suspended must not keep a slot from other jobs. */
const PATIENCE_MS = 30_000;

const standbys = new WeakMap<RunningJob, Standby>();

/**
 * Starts the worker of a run that is very likely to come, so that its start-up passes while the prompt is made.
 * It does nothing if it would have to wait or fails, since the run itself will then say so.
 */
export async function startStandby(job: RunningJob, assignment: Assignment): Promise<void> {
  if (!assignment.choice.worker.opensWithoutTrace) return;
  const busy = new AbortController();
  const options = { job: job.id, signal: busy.signal, onWait: () => busy.abort() };
  const leave = await takeWorkerSlot(job.settings.limits.workers, options).catch(() => undefined);
  if (!leave) return;
  try {
    const run = new WorkerRun(job, assignment);
    standbys.set(job, { assignment, run, leave });
    job.atEnd(() => takeStandby(job));
    job.atEnd(after(PATIENCE_MS, () => takeStandby(job)));
    run.open();
  } catch {
    leave();
  }
  // Starting a program blocks, so the worker goes ahead of whatever the caller starts next.
  await pause();
}

/** The job's standby, if it was started for just this assignment. Any other is let go, so that it holds no slot. */
export function takeStandby(job: RunningJob, wanted?: Assignment): Standby | undefined {
  const standby = standbys.get(job);
  standbys.delete(job);
  if (!standby) return undefined;
  const { choice, spec } = standby.assignment;
  if (choice === wanted?.choice && isDeepStrictEqual(spec, wanted.spec)) return standby;
  job.closings.push(standby.run.close().ended.finally(standby.leave));
  return undefined;
}
