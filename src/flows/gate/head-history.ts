import { reflogOf } from "../../changes/head-moves.ts";
import { type Git, gitLine } from "../../git/repository.ts";

/** How a worktree stood when a turn began. Of one that the turn entered later, only the time is known. */
export interface Start {
  at?: number;
  tree?: string;
  /** The newest entry of HEAD's reflog. */
  mark?: string;
}

/** Where HEAD was during a turn, oldest first. The first is where it stood before, or where the worktree began. */
export type History = { commit: string; reason: string }[];

export interface HeadMove {
  from: string;
  to: string;
  /** True for a commit that the turn wrote, and false for a checkout, pull, merge, rebase or reset. */
  isOwn: boolean;
}

/** A branch on which the turn committed, and from which it then switched away. */
export interface LeftBranch {
  name: string;
  commit: string;
  /** Up to the moment of leaving. */
  history: History;
}

const OWN_COMMIT = /^(commit|revert|[^:]*\(continue\))/;

export async function historySince(store: Git, { at, mark }: Start): Promise<History> {
  const lines = await reflogOf(store);
  const entries = lines.map((line) => {
    const [, commit = "", seconds, reason = ""] = /^(\w+) \S*\{(\d+)\} ?(.*)/.exec(line) ?? [];
    return { commit, reason, isRecent: Number(seconds) + 1 > (at ?? Date.now()) / 1000 };
  });
  const count =
    mark && lines.includes(mark) ? lines.lastIndexOf(mark) : entries.findLastIndex(({ isRecent }) => isRecent) + 1;
  return entries.slice(0, count + 1).reverse();
}

/** Oldest first, and neighbours of one kind as one. */
export async function movesIn(store: Git, [oldest, ...later]: History): Promise<HeadMove[]> {
  const moves: HeadMove[] = [];
  let head = oldest?.commit as string;
  for (const { commit, reason } of later) {
    // A merge that the turn committed by hand holds both the other side's work and what the turn did about it.
    const shared = reason.startsWith("commit (merge)") && (await gitLine(store, ["merge-base", head, `${commit}^2`]));
    if (shared) moves.push({ from: shared, to: `${commit}^2`, isOwn: false });
    const [last, isOwn] = [moves.at(-1), OWN_COMMIT.test(reason)];
    if (last?.isOwn === isOwn) last.to = commit;
    else moves.push({ from: head, to: commit, isOwn });
    head = commit;
  }
  return moves.filter(({ from, to }) => from !== to);
}

/** Leaves out those whose commits were since thrown away, or are part of HEAD or of a branch that was left later. */
export async function leftBranches(store: Git, history: History): Promise<LeftBranch[]> {
  const firstOwn = history.findIndex(({ reason }, index) => index > 0 && OWN_COMMIT.test(reason));
  const left: LeftBranch[] = [];
  for (let index = history.length - 2; firstOwn > 0 && index >= firstOwn; index--) {
    if (!history[index + 1]?.reason.startsWith("checkout:")) continue;
    const commit = history[index]?.commit as string;
    const covered = ["HEAD", ...left.map((later) => later.commit)];
    if (!(await gitLine(store, ["rev-list", "--max-count=1", commit, "--not", ...covered, "--"]))) continue;
    const refs = ["--count=1", "--format=%(refname:short)", `--contains=${commit}`, "refs/heads", "refs/remotes"];
    const name = await gitLine(store, ["for-each-ref", ...refs]);
    if (name) left.push({ name, commit, history: history.slice(0, index + 1) });
  }
  return left;
}
