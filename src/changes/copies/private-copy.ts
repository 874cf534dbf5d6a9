import { constants, copyFileSync, mkdirSync, readlinkSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { onDisk } from "../../git/names.ts";
import { borrowObjects, git, type Repository } from "../../git/repository.ts";
import { findCommit } from "../../git/target.ts";
import { attempt, hasCode, TandemError } from "../../system/errors.ts";
import { jobPath, realPath } from "../../system/files/paths.ts";
import { makeFolder, writeAtomic } from "../../system/files/storage.ts";
import { changeSetsOf } from "../apply-undo.ts";
import { unapplied } from "../change-record.ts";
import { isLink, writeEdit } from "../file-edits.ts";
import { listFiles } from "../file-listing.ts";
import { planMerge } from "../merge.ts";

/**
 * A private copy of the user's files as they are now, with the seeds' changes merged in.
 * It is a repository of its own that borrows the user's objects, so even a crash leaves no worktree or branch in theirs.
 */
export async function makeCopy(id: string, source: Repository, seeds: string[]): Promise<Repository> {
  const root = realPath(makeFolder(jobPath(id, "copy")));
  const gitDir = join(root, ".git");
  const index = join(gitDir, "index");
  const copy: Repository = {
    ...source,
    root,
    index,
    env: { GIT_DIR: gitDir, GIT_WORK_TREE: root, GIT_INDEX_FILE: index },
  };
  const [found, head, refs] = await Promise.all([
    listFiles(source),
    findCommit(source, "HEAD"),
    git(source, ["for-each-ref", "--format=%(objectname) %(refname)"]),
    git(copy, ["init", "--quiet", "--template=", `--object-format=${source.objectFormat}`]),
  ]);
  borrowObjects(join(gitDir, "objects"), source);
  writeAtomic(join(gitDir, "packed-refs"), refs);
  makeFolder(join(gitDir, "info"));
  for (const name of ["shallow", "info/exclude"]) {
    attempt(() => copyFileSync(join(source.commonDir, name), join(gitDir, name)));
  }

  for (const folder of found.folders) mkdirSync(onDisk(root, folder));
  for (const [file, mode] of found.files) copyEntry(onDisk(source.root, file), onDisk(root, file), mode);
  if (head) {
    writeAtomic(join(gitDir, "HEAD"), `${head}\n`);
    await git(copy, ["read-tree", head]);
  }

  const plan = await planMerge(root, changeSetsOf(unapplied(seeds)), jobPath(id, "merge"));
  if (plan.conflicts.length > 0) {
    throw new TandemError(
      "refused",
      `The changes of ${seeds.join(", ")} cannot be merged: they conflict in ${plan.conflicts.join(", ")}.`,
    );
  }
  writeEdit(root, plan);
  return copy;
}

function copyEntry(from: Buffer, to: Buffer, mode: number): void {
  try {
    if (isLink(mode)) symlinkSync(readlinkSync(from, "buffer"), to);
    else copyFileSync(from, to, constants.COPYFILE_FICLONE);
  } catch (error) {
    // The user may be editing, and deleting, meanwhile.
    if (!hasCode(error, "ENOENT")) throw error;
  }
}
