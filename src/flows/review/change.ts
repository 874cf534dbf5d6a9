import { join } from "node:path";
import type { Request } from "../../contract/request.ts";
import { type Difference, differences } from "../../git/differences.ts";
import { splitNames } from "../../git/names.ts";
import type { BlobReader } from "../../git/reader.ts";
import { type Git, git, type Repository, tryGit } from "../../git/repository.ts";
import { privateStore, type Snapshot, snapshotIndex, snapshotWorkingTree } from "../../git/snapshot.ts";
import { defaultBranch, resolveTarget, type Target } from "../../git/target.ts";
import { usage } from "../../system/errors.ts";
import { oneLine } from "../../system/text.ts";

/** The one snapshot that a review is about. Nothing that happens to the working tree afterwards touches it. */
export interface Captured {
  repository: Repository;
  target: Target;
  store: Git;

  /** The reviewed tree. The old one is `target.base`. */
  tree: string;
  differences: Difference[];
  omitted: Snapshot["omitted"];
}

export interface Change extends Captured {
  blobs: BlobReader;
}

export async function captureChange(
  repository: Repository,
  { input, cwd, since }: Request,
  scratch: string,
): Promise<Captured> {
  const store = privateStore(repository, join(scratch, "snapshot"), ...(since ? [since.objects] : []));
  const paths = input.path ?? [];
  const isAuto = !since && !input.base && !input.commit && (input.scope ?? "auto") === "auto";
  // Git's processes run side by side wherever one does not need another's answer.
  const early = isAuto || since ? snapshotWorkingTree(repository, store) : undefined;

  async function capture(target: Target, taken?: Snapshot): Promise<Captured> {
    const take =
      target.head === "index" ? snapshotIndex : target.head === "working-tree" ? snapshotWorkingTree : undefined;
    const { tree, omitted } = taken ?? (await take?.(repository, store)) ?? { tree: target.head, omitted: [] };
    const found = await differences(store, [target.base, tree], { renames: true, paths, cwd }).catch((error: Error) => {
      throw paths.length > 0
        ? usage(`git does not accept that --path: ${oneLine(error.message.replace(/^.*fatal: /, ""))}`)
        : error;
    });
    // What was there before the turn is not the turn's change.
    return { repository, target, store, tree, differences: found, omitted: since ? [] : await narrow(omitted) };
  }

  async function narrow(omitted: Snapshot["omitted"]): Promise<Snapshot["omitted"]> {
    if (paths.length === 0 || omitted.length === 0) return omitted;
    const matching = splitNames(
      await git(
        repository,
        ["ls-files", "-z", "--full-name", "--cached", "--others", "--exclude-standard", "--", ...paths],
        { cwd },
      ),
    );
    return omitted.filter(({ path }) => matching.includes(path) || matching.includes(`${path}/`));
  }

  const target = since
    ? { description: "this turn's changes", base: since.tree, head: "working-tree" }
    : resolveTarget(repository, input);
  const change = await capture(...(await Promise.all([target, early])));
  if (change.differences.length > 0 || change.omitted.some(({ reason }) => reason !== "nested repository"))
    return change;

  const branch = isAuto ? await defaultBranch(repository) : undefined;
  const onBranch = branch && branch.base !== branch.head ? await capture(branch) : undefined;
  if (onBranch?.differences.length) return onBranch;
  // A mistyped path must not read as a clean review.
  if (
    paths.length > 0 &&
    (await tryGit(repository, ["ls-files", "--error-unmatch", "--cached", "--others", "--", ...paths], { cwd }))
      .code !== 0
  ) {
    throw usage(`--path ${paths.join(" ")} matches no file.`);
  }
  return change;
}
