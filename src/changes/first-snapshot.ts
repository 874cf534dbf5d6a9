import { constants, copyFileSync, lstatSync, readlinkSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { foldersOf, onDisk, splitNames } from "../git/names.ts";
import { git, type Repository } from "../git/repository.ts";
import { attempt, hasCode } from "../system/errors.ts";
import { jobPath } from "../system/files/paths.ts";
import { makeFolder, readRecord } from "../system/files/storage.ts";
import { isCredentialFile } from "../system/text/secrets.ts";
import { sleep } from "../system/time.ts";
import { childrenOf, isLink } from "./file-edits.ts";
import { checkoutOf, type FileListing, isFolder, type ListedPath, listFiles } from "./file-listing.ts";
import { candidatesIn } from "./sandbox-leftovers.ts";
import { type CheckoutWithHead, leaveToGit, trackedFiles } from "./tracked-files.ts";

/** Where a job is about to write. */
export interface WriteTarget {
  /** The user's repository, or a private copy of it. */
  repository: Repository;
  /** The worker's folder in it. */
  cwd: string;
  /** The user's working tree. */
  root: string;
  needs: string[];
}

/** The content of `before.json`. A watched file with no git object is in the folder `saved`, under its place in the list. */
export interface FirstSnapshot extends WriteTarget, FileListing {
  takenAt: number;
  checkouts: CheckoutWithHead[];
  /** What was there already, and so is no placeholder. */
  present: string[];
}

interface Version010 extends Omit<FirstSnapshot, keyof FileListing> {
  tree: string;
  survey: { files: [name: string, mode: number][]; folders: string[]; uncovered: string[] };
}

/** How much of what git ignores is saved: of one file or folder, and in all. A file counts as `least` or more. */
const IGNORED_BYTES = { each: 2_000_000, all: 40_000_000, least: 20_000 };
/** What any test run rewrites, and nobody wants back. */
const CACHE_FOLDER = /^(node_modules|__pycache__|\.?venv|\.\w*cache|coverage)$/;
/** How far a file's date may lag behind the clock, and how far where the file system keeps only whole seconds. */
const TICK_MS = 20;
const COARSE_TICK_MS = 2000;

/** Lists every file, and reads only those that git could not give back. */
export async function takeFirstSnapshot(id: string, target: WriteTarget): Promise<FirstSnapshot> {
  const { root } = target.repository;
  const takenAt = Date.now();
  const tracked = await trackedFiles(target.repository);
  const checkouts = tracked.map(({ prefix, repository, head }) => ({ prefix, repository, head }));
  const parents = new Set<string>();
  for (const { objects } of tracked)
    for (const name of objects.keys()) parents.add(name.slice(0, name.lastIndexOf("/") + 1));
  const folders = new Set([...parents].flatMap(foldersOf));
  // What a private copy ignores is packages and build output, which are never the job's changes.
  let room = root === target.root ? IGNORED_BYTES.all : undefined;
  const { watched, unwatched } = await listFiles(tracked, {
    known: { has: (name) => tracked.some(({ objects }) => objects.has(name)) || folders.has(name) },
    watches({ name, ignored }) {
      if (!ignored || room === undefined) return !ignored;
      const weight = weightOf(root, name);
      if (weight > IGNORED_BYTES.each || (weight > room && !isCredentialFile(name))) return false;
      room -= weight;
      return true;
    },
  });

  // A file that is newer than git's look at it may no longer be what git says.
  const settled = watched.filter((path) => !isFolder(path) && path.ctimeMs < takenAt - TICK_MS);
  for (const checkout of tracked) {
    const files = settled.filter(({ name }) => checkoutOf(tracked, name) === checkout);
    await leaveToGit(checkout, files);
  }
  makeFolder(jobPath(id, "saved"));
  const kept: ListedPath[] = [];
  for (const path of watched) {
    if (isFolder(path) || path.object || save(root, path, savedPath(id, kept.length))) kept.push(path);
  }

  // An edit within the same tick as the one before it would leave the file's dates as they are.
  const newest = kept.reduce((time, { ctimeMs }) => Math.max(time, ctimeMs), 0);
  const tick = newest % 1000 === 0 ? COARSE_TICK_MS : TICK_MS;
  await sleep(Math.max(0, Math.min(tick, newest + tick - Date.now())));
  return { ...target, takenAt, checkouts, watched: kept, unwatched, present: candidatesIn(target.cwd) };
}

export async function readFirstSnapshot(id: string): Promise<FirstSnapshot | undefined> {
  const stored = readRecord<FirstSnapshot | Version010>(jobPath(id, "before.json"));
  return stored && "survey" in stored ? fromVersion010(id, stored) : stored;
}

export function savedPath(id: string, index: number): string {
  return jobPath(id, "saved", String(index));
}

/** Stops counting once the path is too large to be saved. */
function weightOf(root: string, name: string): number {
  const stats = attempt(() => lstatSync(onDisk(root, name)));
  if (!stats?.isDirectory()) return Math.max(stats?.size ?? 0, IGNORED_BYTES.least);
  let weight = CACHE_FOLDER.test(basename(name)) ? Number.POSITIVE_INFINITY : 0;
  for (const inner of weight ? [] : childrenOf(root, name))
    if (weight <= IGNORED_BYTES.each) weight += weightOf(root, inner);
  return weight;
}

/** False when the file has gone since it was listed. */
function save(root: string, { name, mode }: ListedPath, to: string): boolean {
  try {
    if (isLink(mode)) writeFileSync(to, readlinkSync(onDisk(root, name), "buffer"));
    else copyFileSync(onDisk(root, name), to, constants.COPYFILE_FICLONE);
    return true;
  } catch (error) {
    if (hasCode(error, "ENOENT")) return false;
    throw error;
  }
}

/** 0.1.0 kept every file in a git directory named `shadow`, and no dates, so that each will be compared by content. */
async function fromVersion010(id: string, { survey, tree, ...target }: Version010): Promise<FirstSnapshot> {
  const { repository } = target;
  const alternates = { GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(jobPath(id, "shadow", "objects")) };
  const shadow = { ...repository, env: { ...repository.env, ...alternates } };
  const lines = splitNames(await git(shadow, ["ls-tree", "-r", "-z", tree]));
  const objects = new Map(lines.map((line) => [line.slice(line.indexOf("\t") + 1), line.split(/[ \t]/)[2]]));
  const listed = (name: string, mode: number): ListedPath => ({
    name,
    mode,
    size: -1,
    ino: 0,
    mtimeMs: 0,
    ctimeMs: 0,
    object: objects.get(name),
  });
  const folder = (name: string): ListedPath => listed(name, constants.S_IFDIR);
  return {
    ...target,
    takenAt: 0,
    checkouts: [{ prefix: "", repository: shadow }],
    watched: [...survey.folders.map(folder), ...survey.files.map((file) => listed(...file))],
    unwatched: survey.uncovered.map((name) => listed(name, 0)),
  };
}
