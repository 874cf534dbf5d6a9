import { accessSync, constants, copyFileSync, existsSync, lstatSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { attempt, usage } from "../system/errors.ts";
import { isWithin, realPath, statePath } from "../system/files/paths.ts";
import { remove } from "../system/files/storage.ts";
import { isBinaryFile, isLargeData } from "./file-kinds.ts";
import { foldersOf, joinNames, onDisk, splitNames } from "./names.ts";
import { borrowObjects, type Git, git, gitText, type Repository, tryGit } from "./repository.ts";
import { graftSubmodule, openSubmodule } from "./submodules.ts";

export const MAX_FILE_BYTES = 32_000_000;

export interface Snapshot {
  tree: string;
  /** Changed paths that are not in the tree. */
  omitted: { path: string; reason: "nested repository" | "unreadable" | "too large" | "binary" | "large data" }[];
  /** The submodules whose files the tree holds. */
  submodules?: string[];
}

/** The repository, seen through an index and an object folder of Tandem's own. The user's are never written. */
export function privateStore(repository: Repository, folder: string, ...otherObjects: string[]): Git {
  const objects = borrowObjects(join(folder, "objects"), repository, ...otherObjects);
  return {
    root: repository.root,
    env: { ...repository.env, GIT_OBJECT_DIRECTORY: objects, GIT_INDEX_FILE: join(folder, "index") },
  };
}

export async function snapshotIndex(repository: Repository, store: Git): Promise<Snapshot> {
  copyIndex(repository, store);
  const { code, stdout, stderr } = await tryGit(store, ["write-tree"]);
  if (code === 0) return { tree: stdout.toString().trim(), omitted: [] };
  throw usage(
    /unmerged/.test(stderr)
      ? "The index has unresolved conflicts. Resolve them, or use --scope working-tree."
      : `git cannot read the index: ${stderr.split("\n")[0]}`,
  );
}

/**
 * The working tree as git would commit it, with untracked files and the files of changed submodules. Only files that
 * have changed are read, and untracked binaries and data are not stored, since they may be gigabytes.
 * `onChanged` hears of the changed paths as soon as they are known, which is well before they are stored.
 */
export async function snapshotWorkingTree(
  repository: Repository,
  store: Git,
  onChanged?: (paths: string[]) => void,
): Promise<Snapshot> {
  copyIndex(repository, store);
  const status = await git(store, [
    "status",
    "--porcelain",
    "-z",
    "--untracked-files=all",
    "--no-renames",
    "--ignore-submodules=none",
  ]);
  const omitted: Snapshot["omitted"] = [];
  const submodules: string[] = [];
  const state = realPath(statePath());
  // A repository of dotfiles may have Tandem's own folder inside it.
  const holdsState = isWithin(store.root, state);
  const isOwn = (name: string): boolean => holdsState && isWithin(state, join(store.root, name));
  const [present, gone]: [string[], string[]] = [[], []];
  const entries = splitNames(status);
  for (const entry of entries) {
    if (entry[1] === " " || isOwn(entry.slice(3))) continue;
    const path = entry.slice(3).replace(/\/$/, "");
    const file = onDisk(store.root, path);
    const isUntracked = entry[1] === "?";
    const isBehindLink =
      !isUntracked &&
      foldersOf(path).some((folder) => attempt(() => lstatSync(onDisk(store.root, folder)).isSymbolicLink()));
    const stats = isBehindLink ? undefined : attempt(() => lstatSync(file));
    if (stats?.isDirectory() && existsSync(onDisk(store.root, `${path}/.git`))) {
      if (!isUntracked) submodules.push(path);
      omitted.push(
        ...(isUntracked ? [{ path, reason: "nested repository" as const }] : await addSubmodule(store, path)),
      );
    } else if (!stats?.isFile()) (stats?.isSymbolicLink() ? present : gone).push(path);
    else if ((isUntracked || stats.size > MAX_FILE_BYTES) && isBinaryFile(file))
      omitted.push({ path, reason: "binary" });
    else if ((isUntracked || stats.size > MAX_FILE_BYTES) && isLargeData(path, stats.size))
      omitted.push({ path, reason: "large data" });
    else if (stats.size > MAX_FILE_BYTES) omitted.push({ path, reason: "too large" });
    else if (!isReadable(file)) omitted.push({ path, reason: "unreadable" });
    else present.push(path);
  }
  const staged = entries.filter((entry) => entry[1] === " ").map((entry) => entry.slice(3));
  onChanged?.([...present, ...gone, ...staged]);
  return { tree: await updateTree(store, present, gone), omitted, submodules };
}

async function addSubmodule(store: Git, path: string): Promise<Snapshot["omitted"]> {
  const submodule = await openSubmodule(store, path);
  if (!submodule) return [{ path, reason: "unreadable" }];
  const { GIT_OBJECT_DIRECTORY, GIT_INDEX_FILE } = store.env;
  const env = { ...submodule.env, GIT_OBJECT_DIRECTORY, GIT_INDEX_FILE: `${GIT_INDEX_FILE}-inner` };
  const { tree, omitted } = await snapshotWorkingTree(submodule, { root: submodule.root, env });
  await graftSubmodule(store, path, tree);
  return omitted.map((entry) => ({ ...entry, path: `${path}/${entry.path}` }));
}

export async function updateTree(store: Git, present: string[], gone: string[]): Promise<string> {
  if (gone.length > 0) {
    await git(store, ["update-index", "--force-remove", "-z", "--stdin"], { input: joinNames(gone) });
  }
  if (present.length > 0) {
    await git(store, ["update-index", "--add", "--remove", "--replace", "-z", "--stdin"], {
      input: joinNames(present),
    });
  }
  return gitText(store, ["write-tree", "--missing-ok"]);
}

export function isReadable(file: Buffer): boolean {
  return attempt(() => accessSync(file, constants.R_OK) === undefined) ?? false;
}

function copyIndex({ index }: Repository, store: Git): void {
  const copy = store.env.GIT_INDEX_FILE as string;
  if (!existsSync(index)) return remove(copy);
  const { atime, mtime } = statSync(index);
  copyFileSync(index, copy);
  // Git trusts a file's recorded size and time only if the index is newer. A fresh date would hide last-second edits.
  utimesSync(copy, atime, mtime);
}
