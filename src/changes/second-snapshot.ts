import { existsSync, lstatSync, readFileSync, type Stats } from "node:fs";
import { basename } from "node:path";
import { foldersOf, onDisk } from "../git/names.ts";
import { BlobReader } from "../git/reader.ts";
import { attempt } from "../system/errors.ts";
import { sleep } from "../system/time.ts";
import { type ChangeSet, type Step, storeEntry } from "./change-record.ts";
import { type Entry, isSame, readEntry } from "./file-edits.ts";
import {
  type Checkout,
  checkoutOf,
  type FileListing,
  isFolder,
  isUntouched,
  type ListedPath,
  listFiles,
} from "./file-listing.ts";
import { type FirstSnapshot, savedPath } from "./first-snapshot.ts";
import { removePlaceholders } from "./sandbox-leftovers.ts";
import { workingBytes } from "./tracked-files.ts";

export interface Comparison extends ChangeSet {
  /** Paths that may have changed in a way that is not on record. */
  unwatched: string[];
  /** Those of them that are known to be new or changed. */
  touched: string[];
}

const QUIET_MS = 250;

/** Compares the files with the first snapshot, and stores both versions of each that differs. */
export async function compareWith(id: string, before: FirstSnapshot): Promise<Comparison> {
  removePlaceholders(before.cwd, before.present);
  const old = byName(before.watched);
  const isFromUnwatched = unwatchedOriginTest(before);
  const { watched, unwatched, moves } = await listAgain(before, old, isFromUnwatched);
  const [now, hidden] = [byName(watched), byName(unwatched)];
  // What can no longer be read has not been deleted.
  const isGone = (name: string): boolean =>
    !now.has(name) && ![name, ...foldersOf(name)].some((path) => hidden.has(path));
  const isFile = (path?: ListedPath): path is ListedPath => path !== undefined && !isFolder(path);

  const steps: Step[] = [];
  const lost: string[] = [];
  const compare = ({ name, ignored }: ListedPath, earlier: Entry): void => {
    const current = isFile(now.get(name)) ? readEntry(before.repository.root, name) : null;
    if (isSame(earlier, current)) return;
    const stats = earlier && current ? attempt(() => lstatSync(onDisk(before.repository.root, name))) : undefined;
    const movedIn = (stats && isFromUnwatched(stats)) || undefined;
    steps.push({ file: name, before: storeEntry(id, earlier), after: storeEntry(id, current), ignored, movedIn });
  };
  const inGit: ListedPath[] = [];
  before.watched.forEach((path, index) => {
    if (isFolder(path) || isUntouched(path, now.get(path.name)) || !(now.has(path.name) || isGone(path.name))) return;
    if (path.object) inGit.push(path);
    else compare(path, { mode: path.mode, content: readFileSync(savedPath(id, index)) });
  });
  for (const path of watched) if (isFile(path) && !isFile(old.get(path.name))) compare(path, null);
  for (const checkout of new Set<Checkout>(inGit.map(({ name }) => checkoutOf(before.checkouts, name)))) {
    const files = inGit.filter(({ name }) => checkoutOf(before.checkouts, name) === checkout);
    // A submodule's folder may have been removed, and its repository with it.
    const { root } = before.repository;
    const hasObjects = existsSync(checkout.repository.commonDir);
    const blobs = new BlobReader(
      hasObjects ? { root, env: { ...checkout.repository.env, GIT_WORK_TREE: root } } : before.repository,
    );
    await blobs
      .each(
        files.map(({ object }) => object as string),
        Number.POSITIVE_INFINITY,
        (blob, index) => {
          const path = files[index] as ListedPath;
          if (!blob) lost.push(path.name);
          else compare(path, { mode: path.mode, content: workingBytes(checkout.repository, blob.bytes, path.size) });
        },
      )
      .finally(() => blobs.close());
  }

  if (before.repository.root === before.root) await markBusy(before.root, steps, now);

  const leftOut = byName(before.unwatched);
  const touched = unwatched.filter((path) =>
    isFolder(path) ? !leftOut.has(path.name) : !isUntouched(path, leftOut.get(path.name)),
  );
  // The dates of an unwatched file show that it is as it was. Those of a folder do not.
  const doubtful = before.unwatched.filter((path) => isFolder(path) || !hidden.has(path.name));
  const shown = (path: ListedPath): string => path.name + (isFolder(path) ? "/" : "");
  const foldersOnlyIn = (paths: ListedPath[], others: Map<string, ListedPath>): string[] =>
    paths
      .filter((path) => isFolder(path) && (!others.has(path.name) || isFile(others.get(path.name))))
      .map(({ name }) => name);
  return {
    steps: steps.sort((a, b) => (a.file < b.file ? -1 : 1)),
    madeFolders: foldersOnlyIn(watched, old),
    removedFolders: foldersOnlyIn(before.watched, now).filter((name) => now.has(name) || isGone(name)),
    moves,
    unwatched: [...new Set([...lost, ...[...touched, ...doubtful].map(shown)])],
    touched: [...lost, ...touched.map(({ name }) => name)],
  };
}

/**
 * Each path stays on the side it was on, wherever it has been moved to. Otherwise an edit to `.gitignore`, or a renamed
 * folder, would make the user's ignored files look like the worker's new ones, and undo would delete them.
 */
async function listAgain(
  before: FirstSnapshot,
  known: Map<string, ListedPath>,
  isFromUnwatched: (stats: Stats) => boolean,
): Promise<FileListing & Pick<ChangeSet, "moves">> {
  const { root } = before.repository;
  const leftOut = byName(before.unwatched);
  const vanished = before.unwatched.filter(({ name }) => !existsSync(onDisk(root, name)));
  const moves: [string, string][] = [];
  const listing = await listFiles(before.checkouts, {
    known,
    earlier: known,
    watches({ name, ignored, ino, mtimeMs }, stats) {
      const origin = vanished.find(
        (path) => path.mtimeMs === mtimeMs && (path.ino === ino || basename(path.name) === basename(name)),
      );
      if (origin && root === before.root) moves.push([origin.name, name]);
      return !ignored && !leftOut.has(name) && !origin && !isFromUnwatched(stats);
    },
  });
  return { ...listing, moves };
}

/** A file that is older than the job, and was not listed, has been taken out of an unwatched folder. */
function unwatchedOriginTest({ repository, root, watched, takenAt }: FirstSnapshot): (stats: Stats) => boolean {
  let inodes: Set<number> | undefined;
  return ({ birthtimeMs, mtimeMs, ino }) =>
    repository.root === root &&
    (birthtimeMs || mtimeMs) < takenAt &&
    !(inodes ??= new Set(watched.map((path) => path.ino))).has(ino);
}

/** Finds what a server or the like is still writing, by a second look once the newest change is no longer fresh. */
async function markBusy(root: string, steps: Step[], listing: Map<string, ListedPath>): Promise<void> {
  const newest = steps.reduce((time, { file }) => Math.max(time, listing.get(file)?.ctimeMs ?? 0), 0);
  await sleep(Math.max(0, Math.min(QUIET_MS, newest + QUIET_MS - Date.now())));
  for (const step of steps) {
    const path = listing.get(step.file);
    if (
      path &&
      !isUntouched(
        path,
        attempt(() => lstatSync(onDisk(root, step.file))),
      )
    )
      step.busy = true;
  }
}

function byName(paths: ListedPath[]): Map<string, ListedPath> {
  const found = new Map<string, ListedPath>();
  for (const path of paths) found.set(path.name, path);
  return found;
}
