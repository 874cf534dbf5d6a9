import { existsSync } from "node:fs";
import { join } from "node:path";
import { applyChanges, type Guard, presenceOf, undoChanges } from "../changes/apply-undo.ts";
import { type ChangeRecord, readChanges, stateOf } from "../changes/change-record.ts";
import { listed } from "../changes/file-names.ts";
import { selectPaths } from "../changes/pathspecs.ts";
import { isFinal } from "../contract/job.ts";
import { refuseInsideWorker, writeGuard } from "../flows/host-rights.ts";
import { folderOf } from "../flows/request.ts";
import { type JobRecord, markRead } from "../jobs/job-record.ts";
import { NO_SNAPSHOT, viewOf } from "../jobs/view.ts";
import { lockTree } from "../lifecycle/locks.ts";
import { literal, type Report } from "../report/blocks.ts";
import { workStep } from "../report/task.ts";
import { fileName } from "../report/text.ts";
import { attempt, refusal } from "../system/errors.ts";
import { count } from "../system/text/format.ts";
import type { Call, Outcome } from "./call.ts";
import { namedOrLatestJob } from "./job-lookup.ts";

const LOCK_PATIENCE_MS = 2000;

export async function apply(call: Call): Promise<Outcome> {
  const record = await namedOrLatestJob(call, (job) => canMove(job, "none"), "job with changes to apply");
  const { id } = record;
  return move(call, record, async (work, guard) => {
    const { files, left } = await applyChanges(id, work, guard);
    if (files.length + left.length === 0) return `The changes of ${id} are in your files already.`;
    return [
      files.length > 0 && report("Applied", id, files),
      left.length > 0 && `Not applied from ${id}, since something else has changed them too: ${listed(left)}`,
      files.length > 0 && workStep(id, "applied"),
    ];
  });
}

export async function undo(call: Call): Promise<Outcome> {
  const record = await namedOrLatestJob(call, (job) => canMove(job, "all"), "job with changes to undo");
  const { id } = record;
  const { path, force } = call.input;
  return move(call, record, async (work, guard) => {
    if (record.kind === "batch" && !work.applied && stateOf(work) === "applied") {
      throw refusal(`The tasks of ${id} were applied one by one. Undo them in the same way.`);
    }
    const selects = path?.length ? await selectPaths(id, work, path, folderOf(call.input, call.caller)) : undefined;
    const { restored, left, backup, setAside = [] } = undoChanges(id, work, guard, { selects, force });
    const moved = new Set(work.own.moves?.filter(([, to]) => !existsSync(join(work.root, to))).flat());
    const unwatched = work.unwatched?.filter((path) => !moved.has(path.replace(/\/$/, ""))) ?? [];
    return [
      restored.length > 0
        ? report("Restored", id, restored)
        : left.length === 0 &&
          `The changes of ${id}${selects ? " to those paths" : ""} are not in your files, so there is nothing to undo.`,
      left.length > 0 &&
        `Left, since something else writes them too: ${listed(left)}. \`tandem undo ${id} --force\` restores them too.`,
      setAside.length > 0 && `The job had moved ignored files onto watched ones. Those are now: ${listed(setAside)}`,
      backup && `Copies of the later versions that this replaced are in ${fileName(backup)}`,
      ...(work.notes ?? []),
      unwatched.length > 0 && `Not watched, and so not restored: ${listed(unwatched)}`,
      restored.length > 0 && `To bring back what this replaced: \`tandem apply ${id}\``,
    ];
  });
}

/** The job's changes, or a refusal that says why it has none. */
export function changesOf({ id, kind, state, notes }: JobRecord): ChangeRecord {
  if (!isFinal(state)) throw refusal(`${id} has not ended. Wait for it, or cancel it.`);
  const work = readChanges(id);
  if (work) return work;
  throw refusal(
    kind === "batch"
      ? `${id} left nothing in private copies. Its tasks' jobs can be undone one by one.`
      : `${id} has no changes on record. ${notes.find((note) => note.startsWith(NO_SNAPSHOT)) ?? ""}`.trim(),
  );
}

/** Whether a job's changes stand where a command takes them from. Only where the files leave doubt does the record decide. */
function canMove({ id }: JobRecord, from: "all" | "none"): boolean {
  const work = attempt(() => readChanges(id));
  if (!work || work.own.steps.length + work.needs.length + (work.own.moves?.length ?? 0) === 0) return false;
  const presence = presenceOf(work);
  if (presence !== "some") return presence === from;
  return from === "all"
    ? !["undone", "unapplied"].includes(stateOf(work))
    : stateOf(work) !== "applied" || !!work.isPartlyUndone;
}

/** Runs a change to the working tree with the caller's rights, and with no rescue writing there meanwhile. */
async function move(
  call: Call,
  record: JobRecord,
  act: (work: ChangeRecord, guard: Guard) => Promise<Report>,
): Promise<Outcome> {
  refuseInsideWorker();
  const { id, workspace } = record;
  const { own, needs, committed = [] } = changesOf(record);
  if (own.steps.length + needs.length + committed.length + (own.moves?.length ?? 0) === 0) {
    return { text: `${id} changed none of the files that Tandem watched.`, json: viewOf(record), code: 0, job: id };
  }

  const check = await writeGuard(call.caller, workspace);
  const signal = AbortSignal.timeout(LOCK_PATIENCE_MS);
  const unlock = await lockTree(workspace, { signal }).catch((error) => {
    throw signal.aborted ? refusal("A rescue is writing in this working tree. Wait for it, or cancel it.") : error;
  });
  try {
    const text = await act(changesOf(record), (files) => check(files.map((file) => join(workspace, file))));
    markRead(id);
    return { text, json: viewOf(record), code: 0, job: id };
  } finally {
    unlock();
  }
}

function report(verb: string, id: string, files: string[]): Report {
  return literal(`${verb} ${count(files.length, "file")} of ${id}:`, ...files.map((file) => `- ${fileName(file)}`));
}
