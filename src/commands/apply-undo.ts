import { join } from "node:path";
import { applyChanges, type Guard, undoChanges } from "../changes/apply-undo.ts";
import { type ChangeRecord, readChanges, stateOf } from "../changes/change-record.ts";
import { isFinal } from "../contract/job.ts";
import { refuseInsideWorker, writeGuard } from "../flows/host-rights.ts";
import { markRead } from "../jobs/job-record.ts";
import { viewOf } from "../jobs/view.ts";
import { lockTree } from "../lifecycle/locks.ts";
import { fileName } from "../report/markdown.ts";
import { nextStep } from "../report/task.ts";
import { refusal } from "../system/errors.ts";
import { count } from "../system/text/format.ts";
import type { Call, Outcome } from "./call.ts";
import { namedJob } from "./job-lookup.ts";

const LOCK_PATIENCE_MS = 2000;

export function apply(call: Call): Promise<Outcome> {
  return move(call, async (id, work, guard) => {
    if (stateOf(work) === "applied") return `The changes of ${id} are in your files already.`;
    return report("Applied", await applyChanges(id, work, guard), nextStep(id, "applied"));
  });
}

export function undo(call: Call): Promise<Outcome> {
  return move(call, async (id, work, guard) => {
    if (["undone", "unapplied"].includes(stateOf(work))) {
      return `The changes of ${id} are not in your files, so there is nothing to undo.`;
    }
    if (work.own.steps.length === 0 && !work.applied) {
      throw refusal(`The tasks of ${id} were applied one by one. Undo them in the same way.`);
    }
    return report(
      "Restored",
      undoChanges(id, work, guard),
      `Ignored files and nested repositories are not covered. To bring the changes back: tandem apply ${id}`,
    );
  });
}

/** Runs a change to the working tree with the caller's rights, and with no rescue writing there meanwhile. */
async function move(
  call: Call,
  act: (id: string, work: ChangeRecord, guard: Guard) => Promise<string>,
): Promise<Outcome> {
  refuseInsideWorker();
  const record = await namedJob(call);
  const { id, workspace } = record;
  if (!isFinal(record.state)) throw refusal(`${id} has not ended. Wait for it, or cancel it.`);
  const work = readChanges(id);
  if (!work) {
    throw refusal(
      record.kind === "batch"
        ? `${id} left nothing in private copies. Its tasks' jobs can be undone one by one.`
        : `${id} has no changes on record.`,
    );
  }
  if (work.own.steps.length + work.needs.length === 0) {
    return { text: `${id} changed no files.`, json: viewOf(record), code: 0 };
  }

  const check = await writeGuard(call.caller, workspace);
  const signal = AbortSignal.timeout(LOCK_PATIENCE_MS);
  const unlock = await lockTree(workspace, { signal }).catch((error) => {
    throw signal.aborted ? refusal("A rescue is writing in this working tree. Wait for it, or cancel it.") : error;
  });
  try {
    const text = await act(id, readChanges(id) as ChangeRecord, (files) =>
      check(files.map((file) => join(workspace, file))),
    );
    markRead(id);
    return { text, json: viewOf(record), code: 0 };
  } finally {
    unlock();
  }
}

function report(verb: string, files: string[], next: string): string {
  return [`${verb} ${count(files.length, "file")}:`, ...files.map((file) => `- ${fileName(file)}`), "", next].join(
    "\n",
  );
}
