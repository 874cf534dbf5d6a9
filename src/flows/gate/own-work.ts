import { lstatSync } from "node:fs";
import { join } from "node:path";
import type { Entry } from "../../changes/file-edits.ts";
import { reflogOf } from "../../changes/head-moves.ts";
import { mergeEntries } from "../../changes/merge.ts";
import { type Difference, differences, pathOf, type Version } from "../../git/differences.ts";
import { joinNames, onDisk } from "../../git/names.ts";
import { type Git, git, gitLine, gitText } from "../../git/repository.ts";
import { expandSubmodules } from "../../git/submodules.ts";
import { attempt } from "../../system/errors.ts";

/** How a worktree stood when a turn began. Of one that the turn entered later, only the time is known. */
export interface Start {
  at?: number;
  tree?: string;
  /** The newest entry of HEAD's reflog. */
  mark?: string;
}

interface HeadMove {
  from: string;
  to: string;
  /** True for a commit that the turn wrote, and false for a checkout, pull, merge, rebase or reset. */
  isOwn: boolean;
}

/** The tree that differs from `now` by the turn's own work alone. Undefined if it did none. */
export async function baseOfOwnWork(
  store: Git,
  start: Start,
  now: string,
  scratch: string,
): Promise<string | undefined> {
  if (start.tree === now) return undefined;
  const { origin, moves } = await headMovesSince(store, start);
  const first = start.tree ?? origin;
  if (!first) return undefined;
  const between = async (from: string, to: string): Promise<Map<string, Difference>> => {
    const found = await differences(store, await expandSubmodules(store, [from, to]));
    return new Map(found.map((difference) => [pathOf(difference), difference]));
  };
  const [base, end] = await expandSubmodules(store, [first, now]);
  const files = await between(base, end);
  const steps: (HeadMove & { files: Map<string, Difference> })[] = [];
  for (const move of moves) steps.push({ ...move, files: await between(move.from, move.to) });
  const uncommitted = moves.some(({ isOwn }) => !isOwn) ? await between("HEAD", now) : undefined;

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

/** Oldest first, and neighbours of one kind as one. `origin` is where HEAD was before them, or where the worktree began. */
async function headMovesSince(store: Git, { at, mark }: Start): Promise<{ origin?: string; moves: HeadMove[] }> {
  const lines = await reflogOf(store);
  const entries = lines.map((line) => {
    const [, commit = "", seconds, reason = ""] = /^(\w+) \S*\{(\d+)\} ?(.*)/.exec(line) ?? [];
    return {
      commit,
      isRecent: Number(seconds) + 1 > (at ?? Date.now()) / 1000,
      isOwn: /^(commit|revert|[^:]*\(continue\))/.test(reason),
      isMerge: reason.startsWith("commit (merge)"),
    };
  });
  const count =
    mark && lines.includes(mark) ? lines.lastIndexOf(mark) : entries.findLastIndex(({ isRecent }) => isRecent) + 1;
  const [oldest, ...later] = entries.slice(0, count + 1).reverse();
  const moves: HeadMove[] = [];
  let head = oldest?.commit as string;
  for (const { commit, isOwn, isMerge } of later) {
    // A merge that the turn committed by hand holds both the other side's work and what the turn did about it.
    const shared = isMerge && (await gitLine(store, ["merge-base", head, `${commit}^2`]));
    if (shared) moves.push({ from: shared, to: `${commit}^2`, isOwn: false });
    const last = moves.at(-1);
    if (last?.isOwn === isOwn) last.to = commit;
    else moves.push({ from: head, to: commit, isOwn });
    head = commit;
  }
  return { origin: oldest?.commit, moves: moves.filter(({ from, to }) => from !== to) };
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
