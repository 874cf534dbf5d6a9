import type { Input } from "../contract/fields.ts";
import type { PullRequest } from "../contract/review.ts";
import { usage } from "../system/errors.ts";
import { branchStarts } from "./branch-start.ts";
import { git, gitLine, gitText, type Repository } from "./repository.ts";

/** Two things to compare. */
export interface Target {
  description: string;
  /** A commit, or a tree when there is none. */
  base: string;
  /** `working-tree`, `index`, or a commit. */
  head: string;
  /** What its author says that the change is for. */
  purpose?: string;
  pullRequest?: PullRequest;
}

export function isUncommitted({ head }: Target): boolean {
  return head === "working-tree" || head === "index";
}

/** What the flags ask for. With `--scope auto` alone that is the working tree, and the caller falls back on `defaultBranch`. */
export async function resolveTarget(repository: Repository, { scope = "auto", base, commit }: Input): Promise<Target> {
  if (commit) {
    if (scope !== "auto") throw usage(`--commit and --scope ${scope} cannot be used together.`);
    return commitTarget(repository, commit);
  }
  if (scope === "branch" || (scope === "auto" && base)) {
    const target = base ? await branchTarget(repository, base) : await defaultBranch(repository);
    if (!target) throw usage("There is no main branch to compare with. Name one with --base.");
    return target;
  }
  const [head, description] =
    scope === "staged" ? ["index", "staged changes"] : ["working-tree", "uncommitted changes"];
  if (base) {
    return {
      ...(await branchTarget(repository, base)),
      head,
      description: `the branch against ${base}, with ${description}`,
    };
  }
  return { description, head, base: repository.head ?? (await emptyTree(repository)) };
}

export async function defaultBranch(repository: Repository): Promise<Target | undefined> {
  for (const { name } of await branchStarts(repository)) {
    const base = await gitLine(repository, ["merge-base", name, "HEAD"]);
    if (base) {
      return {
        description: `the branch's commits against ${name}`,
        base,
        head: await requireCommit(repository, "HEAD"),
      };
    }
  }
  return undefined;
}

async function branchTarget(repository: Repository, from: string, to = "HEAD"): Promise<Target> {
  const [start, head] = await Promise.all([requireCommit(repository, from), requireCommit(repository, to)]);
  const base = await gitLine(repository, ["merge-base", start, head]);
  if (!base) throw usage(`${from} and ${to} share no history here. In a shallow clone, run \`git fetch --unshallow\`.`);
  return { description: `the branch's commits against ${from}`, base, head };
}

async function commitTarget(repository: Repository, revision: string): Promise<Target> {
  const range = /^(.*?)\.{2,3}(.*)$/.exec(revision);
  // As in `git log`, a range means the commits that only its end has.
  if (range) {
    return {
      ...(await branchTarget(repository, range[1] || "HEAD", range[2] || "HEAD")),
      description: `commits ${revision}`,
    };
  }
  const head = await requireCommit(repository, revision);
  // The commit itself names its parent even where a shallow clone hides it.
  const parent = /^tree \w+\nparent (\w+)/.exec((await git(repository, ["cat-file", "commit", head])).toString())?.[1];
  if (parent && !(await findCommit(repository, parent))) {
    throw usage(`The parent of ${revision} is not in this shallow clone. Run \`git fetch --deepen=1\`.`);
  }
  return { description: `commit ${head.slice(0, 10)}`, base: parent ?? (await emptyTree(repository)), head };
}

export function findCommit(repository: Repository, revision: string): Promise<string | undefined> {
  return gitLine(repository, ["rev-parse", "--verify", "--quiet", "--end-of-options", `${revision}^{commit}`]);
}

async function requireCommit(repository: Repository, revision: string): Promise<string> {
  const commit = await findCommit(repository, revision);
  if (commit && /^[0-9a-f]+$/.test(commit)) return commit;
  throw usage(
    revision === "HEAD"
      ? "This branch has no commits yet. Use --scope working-tree."
      : `Unknown ref "${revision}". Check its spelling, or fetch it first.`,
  );
}

export async function emptyTree(repository: Repository): Promise<string> {
  return gitText(repository, ["hash-object", "-t", "tree", "--stdin"]);
}
