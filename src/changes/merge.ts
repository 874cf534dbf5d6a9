import { join } from "node:path";
import { remove, writeAtomic } from "../system/files/storage.ts";
import { runProgram } from "../system/processes/programs.ts";
import { type ChangeSet, loadEntry } from "./change-record.ts";
import { type Edit, type Entry, isLink, isSame, obstacles, readEntries } from "./file-edits.ts";

export interface MergePlan extends Edit {
  /** What each file was when the plan was made. */
  before: Map<string, Entry>;
  conflicts: string[];
}

export interface JobChangeSet {
  /** The job whose folder holds the move's blobs. */
  id: string;
  move: ChangeSet;
}

/** Works out, in memory, what the files become when each move is merged into them in turn. */
export async function planMerge(root: string, changeSets: JobChangeSet[], scratch: string): Promise<MergePlan> {
  const before = readEntries(
    root,
    changeSets.flatMap(({ move }) => move.steps.map(({ file }) => file)),
  );
  const moves = changeSets.flatMap(({ move }) => move.moves ?? []);
  const plan: MergePlan = { files: new Map(), before, makeFolders: [], removeFolders: [], moves, conflicts: [] };
  for (const { id, move } of changeSets) {
    for (const { file, before, after } of move.steps) {
      const current = (plan.files.has(file) ? plan.files : plan.before).get(file) ?? null;
      const merged = await mergeEntries(loadEntry(id, before), current, loadEntry(id, after), scratch);
      if (merged === undefined) plan.conflicts.push(file);
      else plan.files.set(file, merged);
    }
    plan.makeFolders = [
      ...plan.makeFolders.filter((folder) => !move.removedFolders.includes(folder)),
      ...move.madeFolders,
    ];
    plan.removeFolders = [
      ...plan.removeFolders.filter((folder) => !move.madeFolders.includes(folder)),
      ...move.removedFolders,
    ];
  }
  plan.conflicts = [...new Set([...plan.conflicts, ...obstacles(root, plan)])];
  return plan;
}

/** Undefined for a conflict. */
export async function mergeEntries(
  base: Entry,
  ours: Entry,
  theirs: Entry,
  scratch: string,
): Promise<Entry | undefined> {
  if (isSame(ours, base) || isSame(ours, theirs)) return theirs;
  if (isSame(theirs, base)) return ours;
  if (!base || !ours || !theirs || [base, ours, theirs].some(({ mode }) => isLink(mode))) return undefined;

  const mode = theirs.mode === base.mode ? ours.mode : theirs.mode;
  if (ours.content.equals(base.content)) return { mode, content: theirs.content };
  if (theirs.content.equals(base.content)) return { mode, content: ours.content };
  for (const [name, { content }] of Object.entries({ ours, base, theirs })) writeAtomic(join(scratch, name), content);
  const { code, stdout } = await runProgram(["git", "merge-file", "-p", "ours", "base", "theirs"], { cwd: scratch });
  remove(scratch);
  return code === 0 ? { mode, content: stdout } : undefined;
}
