import { TandemError } from "../system/errors.ts";
import { hasWritten } from "../work/tracking.ts";
import { type Assignment, Conversation, continuedBy, type Seat } from "./conversation.ts";
import { lockConversation, type PlaceOptions, takeWorkerSlot } from "./places.ts";
import type { RunningJob } from "./running.ts";

/** Waits for a worker slot, lets `use` talk to the worker, and leaves no process behind. */
export async function converse<T>(
  job: RunningJob,
  assignment: Assignment,
  use: (talk: Conversation) => Promise<T>,
): Promise<T> {
  const leave = await takePlaces(job, assignment.spec);
  let closed: Promise<unknown> = Promise.resolve();
  try {
    job.begin();
    for (let current = assignment; ; ) {
      // A fallback may go on in the same conversation, which the worker before it must have left.
      await closed;
      const talk = new Conversation(job, current);
      try {
        return await use(talk);
      } catch (error) {
        const { seat, fallback, spec } = current;
        const canTakeOver =
          fallback && !talk.mayHaveWritten && (!spec.resume || fallback.worker.name === seat.worker.name);
        if (!canTakeOver || !(error instanceof TandemError) || error.kind !== "quota") throw error;
        // Codex reports nothing of a command that its sandbox cut short, so the files have the last word.
        if (await hasWritten(job.id)) throw error;
        talk.run.replaced = true;
        job.note(`${nameOf(seat)} hit a usage or rate limit, so the fallback ${nameOf(fallback)} took over.`);
        current = { ...current, seat: fallback, fallback: undefined };
      } finally {
        const closing = talk.close();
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
async function takePlaces(job: RunningJob, spec: Assignment["spec"]): Promise<() => void> {
  const waiting = (what: string): PlaceOptions => ({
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

function nameOf({ worker, model }: Seat): string {
  return model ? `${worker.name} (${model})` : worker.name;
}
