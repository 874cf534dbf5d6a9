import { existsSync } from "node:fs";
import { join } from "node:path";
import { borrowObjects, type Git, git, gitLine, type Repository } from "../git/repository.ts";
import { jobPath } from "../system/files/paths.ts";
import { makeFolder, writeAtomic } from "../system/files/storage.ts";

/** A git directory of Tandem's own over the same files, with every conversion off: it sees the very bytes. */
export function createSnapshotStore(id: string, repository: Repository): Git {
  const folder = jobPath(id, "shadow");
  const format =
    repository.objectFormat === "sha1"
      ? ""
      : `repositoryformatversion = 1\n[extensions]\nobjectformat = ${repository.objectFormat}\n`;
  const settings = ["autocrlf", "ignorecase", "protectNTFS", "protectHFS", "ignoreStat", "sparseCheckout", "quotePath"]
    .map((name) => `${name} = false\n`)
    .join("");
  writeAtomic(join(folder, "config"), `[core]\n${settings}compression = 0\n${format}`);
  writeAtomic(join(folder, "HEAD"), "ref: refs/heads/none\n");
  writeAtomic(join(folder, "info", "attributes"), "* -text -filter -ident !eol !working-tree-encoding !diff\n");
  makeFolder(join(folder, "refs"));
  borrowObjects(join(folder, "objects"), repository);
  return snapshotStoreOf(id, repository);
}

export function snapshotStoreOf(id: string, { root }: Repository): Git {
  return {
    root,
    env: { GIT_DIR: jobPath(id, "shadow"), GIT_WORK_TREE: root, GIT_INDEX_FILE: jobPath(id, "shadow", "index") },
  };
}

/** Git stores nothing that the repository has already, but `git gc` may drop from there what is in no commit. */
export async function secureObjects(id: string, repository: Repository, tree: string): Promise<void> {
  const store = snapshotStoreOf(id, repository);
  const committed = await gitLine(repository, ["rev-parse", "--verify", "--quiet", "HEAD^{tree}"]);
  const listing = await git(store, [
    "rev-list",
    "--objects",
    "--no-object-names",
    tree,
    ...(committed ? [`^${committed}`] : []),
  ]);
  const isOwn = (object: string): boolean =>
    existsSync(jobPath(id, "shadow", "objects", object.slice(0, 2), object.slice(2)));
  const borrowed = listing
    .toString()
    .split("\n")
    .filter((object) => object && !isOwn(object));
  if (borrowed.length === 0) return;
  const pack = join(makeFolder(jobPath(id, "shadow", "objects", "pack")), "pack");
  await git(store, ["pack-objects", "--quiet", "--window=0", pack], { input: `${borrowed.join("\n")}\n` });
}
