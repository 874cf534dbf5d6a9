import { lstatSync } from "node:fs";
import { join } from "node:path";
import type { Entry } from "../../changes/file-edits.ts";
import { mergeEntries } from "../../changes/merge.ts";
import { type Difference, differences, pathOf, type Version } from "../../git/differences.ts";
import { joinNames, onDisk } from "../../git/names.ts";
import { type Git, git, gitText } from "../../git/repository.ts";
import { expandSubmodules } from "../../git/submodules.ts";
import { attempt } from "../../system/errors.ts";
import { type HeadMove, type History, movesIn, type Start } from "./head-history.ts";

/** One version in which a turn's work ended up: a worktree's snapshot, or the last commit of a branch that it left. */
export interface End {
  tree: string;
  history: History;
  branch?: { name: string; commit: string };
}

/** The tree that differs from the end by the turn's own work alone. Undefined if it did none. */
export async function baseOfOwnWork(
  store: Git,
  start: Start,
  { tree: now, history, branch }: End,
  scratch: string,
): Promise<string | undefined> {
  if (start.tree === now) return undefined;
  const moves = await movesIn(store, history);
  const first = start.tree ?? history[0]?.commit;
  if (!first) return undefined;
  const between = async (from: string, to: string): Promise<Map<string, Difference>> => {
    const found = await differences(store, await expandSubmodules(store, [from, to]));
    return new Map(found.map((difference) => [pathOf(difference), difference]));
  };
  const [base, end] = await expandSubmodules(store, [first, now]);
  const files = await between(base, end);
  const steps: (HeadMove & { files: Map<string, Difference> })[] = [];
  for (const move of moves) steps.push({ ...move, files: await between(move.from, move.to) });
  let uncommitted: Map<string, Difference> | undefined;
  if (branch) uncommitted = new Map();
  else if (moves.some(({ isOwn }) => !isOwn)) uncommitted = await between("HEAD", now);

  const edits: string[] = [];
  let hasOwnWork = false;
  for (const [path, { before, after }] of files) {
    const isCheckedOut = uncommitted?.has(path) === false && !steps.some((step) => step.isOwn && step.files.has(path));
    const changedAt = attempt(() => lstatSync(onDisk(store.root, path)).ctimeMs) ?? Date.now();
    let version = after;
    if (!isCheckedOut && (start.tree || changedAt >= (start.at ?? 0))) {
      version = before;
      for (const step of steps)
        if (!step.isOwn) version = await afterMove(store, version, step.files.get(path), scratch);
    }
    hasOwnWork ||= !isSame(version, after);
    if (!isSame(version, before)) edits.push(`${version?.mode ?? 0} ${(version ?? before)?.id}\t${path}`);
  }
  if (!hasOwnWork || edits.length === 0) return hasOwnWork ? first : undefined;
  await git(store, ["read-tree", base]);
  await git(store, ["update-index", "-z", "--index-info"], { input: joinNames(edits) });
  return gitText(store, ["write-tree", "--missing-ok"]);
}

/** Whether `now` has every file that differs between the first two trees as the second has it, as after a squash. */
export async function holdsChange(store: Git, change: [string, string], now: string): Promise<boolean> {
  const changed = new Set((await differences(store, change)).map(pathOf));
  return !(await differences(store, [change[1], now])).some((difference) => changed.has(pathOf(difference)));
}

/** What a move of HEAD alone would have made of a file. After a conflict, the file is reviewed with the move in it. */
async function afterMove(
  store: Git,
  version: Version | undefined,
  move: Difference | undefined,
  scratch: string,
): Promise<Version | undefined> {
  if (!move) return version;
  if (isSame(version, move.before)) return move.after;
  const sides = [move.before, version, move.after];
  if (!version || !sides.every((side) => side?.mode.startsWith("100"))) return version;
  const read = async (side?: Version): Promise<Entry> => ({
    mode: 0,
    content: await git(store, ["cat-file", "blob", `${side?.id}`]),
  });
  const [base = null, ours = null, theirs = null] = await Promise.all(sides.map(read));
  const merged = await mergeEntries(base, ours, theirs, join(scratch, "merge"));
  if (!merged) return version;
  return { ...version, id: await gitText(store, ["hash-object", "-w", "--stdin"], { input: merged.content }) };
}

function isSame(a?: Version, b?: Version): boolean {
  return a?.id === b?.id && a?.mode === b?.mode;
}
