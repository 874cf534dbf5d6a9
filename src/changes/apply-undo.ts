import { join } from "node:path";
import type { WorkState } from "../contract/job.ts";
import { messageOf, refusal } from "../system/errors.ts";
import { jobPath } from "../system/files/paths.ts";
import { writeAtomic } from "../system/files/storage.ts";
import { randomId } from "../system/ids.ts";
import {
  type ChangeRecord,
  type ChangeSet,
  isStored,
  loadEntry,
  readChanges,
  type Step,
  stateOf,
  storeEntry,
  writeChanges,
} from "./change-record.ts";
import { type Edit, isSame, obstacles, possibleMoves, readEntries, readEntry, writeEdit } from "./file-edits.ts";
import { listed } from "./file-names.ts";
import { type JobChangeSet, type MergePlan, planMerge } from "./merge.ts";

/** Throws if the caller may not write one of these files. */
export type Guard = (files: string[]) => void;

export interface UndoOptions {
  /** Tells whether a file is to be taken back. All are without it. */
  selects?: (file: string) => boolean;
  force?: boolean;
}

export interface Applied {
  files: string[];
  /** Ignored or busy files that conflict, and were left. */
  left: string[];
}

export interface Undone {
  restored: string[];
  /** Ignored or busy files that have changed since, and were left. */
  left: string[];
  /** Files that the job had moved onto watched names, under the names that they have now. */
  setAside?: string[];
  /** The folder with copies of what `force` replaced. */
  backup?: string;
}

/** Merges a job's changes, and those that it builds on, into the working tree: all of them or none. */
export async function applyChanges(id: string, work: ChangeRecord, guard: Guard): Promise<Applied> {
  if (work.state === "applied" && presenceOf(work) === "all") return { files: [], left: [] };
  const merge = (changeSets: JobChangeSet[]): Promise<MergePlan> =>
    planMerge(work.root, changeSets, jobPath(id, "merge"));
  const differing = ({ files, before }: MergePlan): string[] =>
    [...files].filter(([file, entry]) => !isSame(entry, before.get(file) ?? null)).map(([file]) => file);

  // After an interruption the files are somewhere along the last move, so that is the one to finish.
  const interrupted = isInterrupted(work) ? (work.applied ?? { ...work.own, includes: [] }) : undefined;
  const includes = [...(interrupted?.includes ?? [])];
  for (const other of interrupted ? [] : work.needs.filter((need) => readChanges(need)?.own.steps.length)) {
    const trial = readChanges(other)?.state === "applied" && (await merge(changeSetsOf([...includes, other])));
    if (!trial || (trial.conflicts.length === 0 && differing(trial).length > 0)) includes.push(other);
  }
  const own = interrupted ? [{ id, move: interrupted }] : [...changeSetsOf(includes), { id, move: work.own }];
  const plan = await merge([...own, { id, move: { steps: work.replaced ?? [], madeFolders: [], removedFolders: [] } }]);
  const optional = new Set(work.own.steps.filter(isOptional).map(({ file }) => file));
  const conflicts = plan.conflicts.filter((file) => !optional.has(file) || plan.files.has(file));
  if (conflicts.length > 0) {
    throw refusal(
      `Nothing was applied: ${id} conflicts with the working tree in ${listed(conflicts)}. \`tandem diff ${id}\` shows its changes.`,
    );
  }
  guard([...plan.files.keys(), ...(plan.moves?.flat() ?? [])]);

  // A file that is there already is still to be undone to what it was before that.
  const earlier = new Map([...work.own.steps, ...(work.applied?.steps ?? [])].map((step) => [step.file, step]));
  const changed = new Set(differing(plan));
  const steps = [...plan.files].map(([file, after]): Step => {
    const step = earlier.get(file);
    if (step && (!changed.has(file) || (interrupted && isStored(after, step.after)))) return step;
    return {
      ...step,
      file,
      before: storeEntry(id, plan.before.get(file) ?? null),
      after: storeEntry(id, after),
    };
  });
  const applied = {
    steps,
    includes,
    madeFolders: plan.makeFolders,
    removedFolders: plan.removeFolders,
    moves: plan.moves,
  };
  writeRecoverably(id, { ...work, applied, isPartlyUndone: false }, plan, ["applying", "applied"]);
  return { files: [...changed], left: plan.conflicts };
}

/** Puts back what was there before. What it replaces stays in the job's folder. */
export function undoChanges(
  id: string,
  work: ChangeRecord,
  guard: Guard,
  { selects, force }: UndoOptions = {},
): Undone {
  const move: ChangeSet = work.applied ?? work.own;
  // Only one who names a file and insists gets it as it was before HEAD moved.
  const committed = (selects && force && work.committed) || [];
  const current = readEntries(
    work.root,
    [...move.steps, ...committed].map(({ file }) => file),
  );
  const isAt = (step: Step, side: "before" | "after"): boolean => isStored(current.get(step.file) ?? null, step[side]);
  // The changes may have come in again by another way than the last apply.
  const asMade = new Map(work.own.steps.filter((step) => isAt(step, "after")).map((step) => [step.file, step]));
  const steps = move.steps
    .map((step) => (isAt(step, "after") || isAt(step, "before") ? step : (asMade.get(step.file) ?? step)))
    .concat(committed)
    // Beside a file that is as it should be, an interrupted move may have left its draft.
    .filter((step) => (selects?.(step.file) ?? true) && (isInterrupted(work) || !isAt(step, "before")));
  const isOut = stateOf(work) === "unapplied" || (stateOf(work) === "undone" && !force);
  if (isOut && !steps.some((step) => isAt(step, "after"))) return { restored: [], left: [] };

  const changed = steps.filter((step) => !isAt(step, "after") && !isAt(step, "before"));
  const left = force ? [] : changed.filter(isOptional).map(({ file }) => file);
  const files = new Map(
    steps.filter(({ file }) => !left.includes(file)).map((step) => [step.file, loadEntry(id, step.before)]),
  );
  const isChosen = (path: string): boolean => !selects || [...files.keys()].some((file) => file.startsWith(`${path}/`));
  const edit: Edit = {
    files,
    makeFolders: move.removedFolders.filter(isChosen),
    removeFolders: move.madeFolders.filter(isChosen),
    moves: move.moves?.filter((paths) => !selects || paths.some(selects)).map(([from, to]) => [to, from]),
  };
  const inTheWay = obstacles(work.root, edit);
  const blocking = [...new Set([...changed.map(({ file }) => file).filter((file) => files.has(file)), ...inTheWay])];
  if (blocking.length > 0 && !force) {
    throw refusal(
      `Nothing was undone: ${listed(blocking)} changed after ${id}. \`tandem undo ${id} --path PATHSPEC\` takes back only some files (':!FILE' leaves one out), and \`tandem undo ${id} --force\` takes back all, and keeps what it replaces.`,
    );
  }
  for (const file of inTheWay) files.set(file, null);
  const restored = [...files.keys(), ...possibleMoves(work.root, edit.moves).map(([, to]) => to)];
  const setAside = steps.filter((step) => step.movedIn && files.has(step.file) && isAt(step, "after"));
  for (const { file, after } of setAside) files.set(`${file}.${id}`, loadEntry(id, after));
  guard([...files.keys(), ...(edit.moves?.flat() ?? [])]);

  const backup = blocking.length > 0 ? jobPath(id, "replaced", randomId(6)) : undefined;
  const ends = new Map(move.steps.map(({ file, after }) => [file, after]));
  const replaced = new Map(work.replaced?.map((step) => [step.file, step]));
  for (const file of blocking) {
    const entry = current.has(file) ? (current.get(file) ?? null) : readEntry(work.root, file);
    if (entry) writeAtomic(join(backup as string, file), entry.content, { durable: true });
    const before = ends.has(file) ? (ends.get(file) ?? null) : storeEntry(id, files.get(file) ?? null);
    replaced.set(file, { file, before, after: storeEntry(id, entry) });
  }
  const isPartlyUndone =
    stateOf(work) !== "undone" &&
    move.steps.some((step) => !isOptional(step) && !files.has(step.file) && !isAt(step, "before"));
  const states: [WorkState, WorkState] = ["undoing", isPartlyUndone ? "applied" : "undone"];
  writeRecoverably(id, { ...work, replaced: [...replaced.values()], isPartlyUndone }, edit, states);
  return { restored, left, backup, setAside: setAside.map(({ file }) => `${file}.${id}`) };
}

/** How much of a job's changes is in the files as they are now. A file that has changed since makes it `some`. */
export function presenceOf(work: ChangeRecord): "all" | "some" | "none" {
  const { steps, moves = [] } = work.applied ?? work.own;
  if (steps.length === 0 && moves.length > 0) return possibleMoves(work.root, moves).length > 0 ? "none" : "all";
  if (steps.length === 0) return stateOf(work) === "applied" ? "some" : "none";
  const current = readEntries(
    work.root,
    steps.map(({ file }) => file),
  );
  const areAt = (side: "before" | "after"): boolean =>
    steps.every((step) => isStored(current.get(step.file) ?? null, step[side]));
  return areAt("after") ? "all" : areAt("before") ? "none" : "some";
}

export function isInterrupted({ state }: ChangeRecord): boolean {
  return state === "applying" || state === "undoing";
}

export function changeSetsOf(ids: string[]): JobChangeSet[] {
  return ids.map((id) => ({ id, move: (readChanges(id) as ChangeRecord).own }));
}

/** A server's log or database will have changed again, and must not hold up the rest. */
function isOptional({ ignored, busy }: Step): boolean {
  return Boolean(ignored || busy);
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
