import { hasWritten } from "../changes/snapshots.ts";
import { type LockOptions, lockConversation, takeWorkerSlot } from "../lifecycle/locks.ts";
import { TandemError } from "../system/errors.ts";
import { causeOf } from "../workers/failures.ts";
import type { RunningJob } from "./running-job.ts";
import { takeStandby } from "./standby.ts";
import { type Assignment, continuedBy, type WorkerChoice, WorkerRun } from "./worker-run.ts";

/** Waits for a worker slot, lets `use` talk to the worker, and leaves no process behind. */
export async function runWithFallback<T>(
  job: RunningJob,
  assignment: Assignment,
  use: (run: WorkerRun) => Promise<T>,
): Promise<T> {
  const standby = takeStandby(job, assignment);
  const leave = standby?.leave ?? (await takeLocks(job, assignment.spec));
  let closed: Promise<unknown> = Promise.resolve();
  try {
    job.begin();
    for (let current = assignment; ; ) {
      // A fallback may go on in the same conversation, which the worker before it must have left.
      await closed;
      const run = (current === assignment && standby?.run) || new WorkerRun(job, current);
      job.record.runs.push(run.record);
      try {
        return await use(run);
      } catch (error) {
        const { choice, fallback, spec } = current;
        const canTakeOver =
          fallback && !run.mayHaveWritten && (!spec.resume || fallback.worker.name === choice.worker.name);
        const reason = fallbackReason(error);
        if (!canTakeOver || !reason) throw error;
        // Codex reports nothing of a command that its sandbox cut short, so the files have the last word.
        if (await hasWritten(job.id)) throw error;
        run.record.replaced = true;
        job.note(`${nameOf(choice)} ${reason}, so the fallback ${nameOf(fallback)} took over.`);
        current = { ...current, choice: fallback, fallback: undefined };
      } finally {
        const closing = run.close();
        closed = closing.ended;
        // What a writer changed is known only once nothing of it runs.
        await (current.spec.access === "read" ? closing.released : closed);
      }
    }
  } finally {
    job.closings.push(closed.finally(leave));
  }
}

/** The conversation comes first, so that a job which waits for it holds no slot. Returns the function that gives both up. */
async function takeLocks(job: RunningJob, spec: Assignment["spec"]): Promise<() => void> {
  const waiting = (what: string): LockOptions => ({
    job: job.id,
    signal: job.signal,
    onWait: () => job.waitFor(what),
  });
  const session = continuedBy(spec);
  const unlock = session
    ? await lockConversation(session, waiting("another job to leave this conversation"))
    : undefined;
  const leave = await takeWorkerSlot(job.settings.limits.workers, waiting("a free worker slot")).catch((error) => {
    unlock?.();
    throw error;
  });
  return () => {
    leave();
    unlock?.();
  };
}

function fallbackReason(error: unknown): string | undefined {
  if (!(error instanceof TandemError)) return undefined;
  if (causeOf(error) === "overloaded") return "was overloaded";
  return error.kind === "quota" ? "hit a usage or rate limit" : undefined;
}

function nameOf({ worker, model }: WorkerChoice): string {
  return model ? `${worker.name} (${model})` : worker.name;
}
