import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Request } from "../../contract/request.ts";
import { type Difference, differences } from "../../git/differences.ts";
import { splitNames } from "../../git/names.ts";
import { prefetch } from "../../git/partial-clone.ts";
import type { BlobReader } from "../../git/reader.ts";
import { type Git, git, type Repository, tryGit } from "../../git/repository.ts";
import { MAX_FILE_BYTES, privateStore, type Snapshot, snapshotIndex, snapshotWorkingTree } from "../../git/snapshot.ts";
import { expandSubmodules, withNewSubmodules } from "../../git/submodules.ts";
import { defaultBranch, resolveTarget, type Target } from "../../git/target.ts";
import { pullRequestTarget } from "../../github/pull-request.ts";
import { usage } from "../../system/errors.ts";
import { decode } from "../../system/text/encoding.ts";
import { oneLine } from "../../system/text/format.ts";

/** The one snapshot that a review is about. Nothing that happens to the working tree afterwards touches it. */
export interface Captured {
  repository: Repository;
  target: Target;
  store: Git;
  /** The old and the reviewed tree. In both, a submodule that differs is a plain folder. */
  baseTree: string;
  tree: string;
  differences: Difference[];
  omitted: Snapshot["omitted"];
  submodules?: Snapshot["submodules"];
}

export interface Change extends Captured {
  blobs: BlobReader;
}

export type Asked = Pick<Request, "input" | "cwd" | "since">;

export async function captureChange(
  repository: Repository,
  asked: Asked,
  scratch: string,
  onChanged?: (paths: string[]) => void,
): Promise<Captured> {
  const { input, since } = asked;
  if (input.pr && (input.scope ?? "auto") !== "auto")
    throw usage(`--pr and --scope ${input.scope} cannot be used together.`);
  const store = privateStore(repository, join(scratch, "snapshot"), ...(since ? [since.objects] : []));
  // Git's processes run side by side wherever one does not need another's answer.
  const [early, target] = await Promise.all([
    isAuto(asked) || (since && !since.branch) ? snapshotWorkingTree(repository, store, onChanged) : undefined,
    since ? turnTarget(since) : input.pr ? pullRequestTarget(repository, input.pr) : resolveTarget(repository, input),
  ]);
  const take =
    target.head === "index" ? snapshotIndex : target.head === "working-tree" ? snapshotWorkingTree : undefined;
  const snapshot = early ?? (await take?.(repository, store, onChanged)) ?? { tree: target.head, omitted: [] };
  // What a snapshot cannot hold was left out at the start of the turn too, and is not the turn's change.
  return compare({ repository, store, target, ...snapshot, ...(since && { omitted: [] }) }, asked);
}

/** What `--scope auto` reviews when there is no uncommitted work to speak of. */
export async function captureBranchInstead(
  { repository, store }: Captured,
  asked: Asked,
): Promise<Captured | undefined> {
  const target = isAuto(asked) ? await defaultBranch(repository) : undefined;
  const captured = target && (await compare({ repository, store, target, tree: target.head, omitted: [] }, asked));
  return captured?.differences.length ? captured : undefined;
}

/** The name that each renamed file had before the change. */
export function formerNames({ differences }: Captured): Map<string, string> {
  return new Map(
    differences.flatMap(({ before, after }) => (before && after ? [[after.path, before.path] as const] : [])),
  );
}

/** The text of those of the files that a tree has. */
export async function readTexts(
  { repository, store, blobs }: Change,
  tree: string,
  files: string[],
): Promise<Map<string, string>> {
  const texts = new Map<string, string>();
  if (files.length > 0) await prefetch(repository, store, [tree], files);
  await blobs.each(
    files.map((file) => `${tree}:${file}`),
    MAX_FILE_BYTES,
    (blob, index) => blob && texts.set(files[index] as string, decode(blob.bytes)?.text ?? ""),
  );
  return texts;
}

/** A mistyped path must not read as a clean review. */
export async function checkPaths(
  { repository, store, baseTree, tree }: Captured,
  { input, cwd }: Asked,
): Promise<void> {
  for (const path of input.path ?? []) {
    const isThere =
      (await tryGit(repository, ["ls-files", "--error-unmatch", "--cached", "--others", "--", path], { cwd })).code ===
      0;
    if (!isThere && (await differences(store, [baseTree, tree], { paths: [path], cwd })).length === 0) {
      throw usage(`--path ${path} matches no file.`);
    }
  }
}

function turnTarget({ tree, branch }: NonNullable<Asked["since"]>): Target {
  const description = `this turn's changes${branch ? ` on the branch ${branch.name}` : ""}`;
  return { description, base: tree, head: branch?.commit ?? "working-tree" };
}

function isAuto({ input, since }: Asked): boolean {
  return !since && !input.base && !input.commit && !input.pr && (input.scope ?? "auto") === "auto";
}

async function compare(sides: Omit<Captured, "differences" | "baseTree">, { input, cwd }: Asked): Promise<Captured> {
  const { repository, store, target, omitted } = sides;
  const trees: [string, string] = [target.base, sides.tree];
  const hasSubmodules = sides.submodules?.length || existsSync(join(store.root, ".gitmodules"));
  const [baseTree, tree] = hasSubmodules
    ? await expandSubmodules(store, [await withNewSubmodules(store, target.base, sides.submodules), sides.tree])
    : trees;
  const paths = input.path ?? [];
  const found = await differences(store, [baseTree, tree], { renames: true, paths, cwd }).catch((error: Error) => {
    throw paths.length > 0
      ? usage(`git does not accept that --path: ${oneLine(error.message.replace(/^.*fatal: /, ""))}`)
      : error;
  });
  if (paths.length === 0 || omitted.length === 0) return { ...sides, baseTree, tree, differences: found };
  const matching = splitNames(
    await git(
      repository,
      ["ls-files", "-z", "--full-name", "--cached", "--others", "--exclude-standard", "--", ...paths],
      { cwd },
    ),
  );
  return {
    ...sides,
    baseTree,
    tree,
    differences: found,
    omitted: omitted.filter(({ path }) => matching.includes(path) || matching.includes(`${path}/`)),
  };
}
