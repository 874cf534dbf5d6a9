import type { WorkState } from "../contract/job.ts";
import { messageOf, refusal } from "../system/errors.ts";
import { jobPath } from "../system/files/paths.ts";
import {
  type ChangeRecord,
  type ChangeSet,
  readChanges,
  type Stored,
  storeBlob,
  unapplied,
  writeChanges,
} from "./change-record.ts";
import { type Edit, type Entry, isSame, obstacles, readEntry, writeEdit } from "./file-edits.ts";
import { type JobChangeSet, loadEntry, planMerge } from "./merge.ts";

/** Throws if the caller may not write one of these files. */
export type Guard = (files: string[]) => void;

/** Merges a job's changes, and those that it builds on, into the working tree: all of them or none. Returns the files. */
export async function applyChanges(id: string, work: ChangeRecord, guard: Guard): Promise<string[]> {
  // After an interruption the files are somewhere along the last move, so that is the one to finish.
  const interrupted =
    work.state === "applying" || work.state === "undoing" ? (work.applied ?? { ...work.own, includes: [] }) : undefined;
  const includes = interrupted?.includes ?? unapplied(work.needs);
  const changeSets = interrupted ? [{ id, move: interrupted }] : [...changeSetsOf(includes), { id, move: work.own }];
  const plan = await planMerge(work.root, changeSets, jobPath(id, "merge"));
  if (plan.conflicts.length > 0) {
    throw refusal(
      `Nothing was applied: ${id} conflicts with the working tree in ${listed(plan.conflicts)}. \`tandem result ${id}\` shows its changes.`,
    );
  }
  guard([...plan.files.keys()]);

  const store = (entry: Entry = null): Stored => entry && { mode: entry.mode, blob: storeBlob(id, entry.content) };
  const earlier = new Map(interrupted?.steps.map((step) => [step.file, step]));
  const steps = [...plan.files].map(([file, after]) => {
    const step = earlier.get(file);
    return step && isSame(after, loadEntry(id, step.after))
      ? step
      : { file, before: store(plan.before.get(file)), after: store(after) };
  });
  const applied = { steps, includes, madeFolders: plan.makeFolders, removedFolders: plan.removeFolders };
  writeRecoverably(id, { ...work, applied }, plan, ["applying", "applied"]);
  return [...plan.files.keys()];
}

/** Puts back what was there before, unless a file has changed since. What it replaces stays in the job's folder. */
export function undoChanges(id: string, work: ChangeRecord, guard: Guard): string[] {
  const move: ChangeSet = work.applied ?? work.own;
  const edit: Edit = { files: new Map(), makeFolders: move.removedFolders, removeFolders: move.madeFolders };
  const changed: string[] = [];
  for (const step of move.steps) {
    const [before, current] = [loadEntry(id, step.before), readEntry(work.root, step.file)];
    if (!isSame(current, before) && !isSame(current, loadEntry(id, step.after))) changed.push(step.file);
    edit.files.set(step.file, before);
  }
  const blocking = [...new Set([...changed, ...obstacles(work.root, edit)])];
  if (blocking.length > 0) {
    throw refusal(`Nothing was undone: ${listed(blocking)} changed after ${id}. Take that later change back first.`);
  }
  guard([...edit.files.keys()]);
  writeRecoverably(id, work, edit, ["undoing", "undone"]);
  return [...edit.files.keys()];
}

export function changeSetsOf(ids: string[]): JobChangeSet[] {
  return ids.map((id) => ({ id, move: (readChanges(id) as ChangeRecord).own }));
}

/** Both ends of the move are on disk before the first file changes, so a kill at any moment loses nothing. */
function writeRecoverably(id: string, work: ChangeRecord, edit: Edit, [during, state]: [WorkState, WorkState]): void {
  writeChanges(id, { ...work, state: during });
  try {
    writeEdit(work.root, edit);
  } catch (error) {
    throw refusal(
      `Stopped part of the way: ${messageOf(error)}. Nothing is lost. Mend that, then run \`tandem apply ${id}\` or \`tandem undo ${id}\`.`,
    );
  }
  for (const other of work.applied?.includes ?? []) {
    const included = readChanges(other);
    if (included) writeChanges(other, { ...included, state, applied: undefined });
  }
  writeChanges(id, { ...work, state });
}

function listed(files: string[]): string {
  return files.map((file) => (/^[\w@+./-]+$/.test(file) ? file : JSON.stringify(file))).join(", ");
}
