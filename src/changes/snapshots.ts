import { existsSync } from "node:fs";

import type { Change } from "../contract/job.ts";
import { foldersOf, splitNames } from "../git/names.ts";
import { BlobReader } from "../git/reader.ts";
import { type Git, git, type Repository } from "../git/repository.ts";
import { updateTree } from "../git/snapshot.ts";
import { jobPath } from "../system/files/paths.ts";
import { readRecord, remove, writeAtomic, writeRecord } from "../system/files/storage.ts";
import { type ChangeSet, type Stored, storeBlob, writeChanges } from "./change-record.ts";
import { type FileListing, listFiles } from "./file-listing.ts";
import { candidatesIn, removePlaceholders } from "./sandbox-leftovers.ts";
import { createSnapshotStore, secureObjects, snapshotStoreOf } from "./snapshot-store.ts";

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

interface Before extends WriteTarget {
  tree: string;
  survey: FileListing;
  /** What was there already, and so is no placeholder. */
  present: string[];
}

/** Takes the snapshot from before the job. It is on disk, so that the next reader can settle a job that crashed. */
export async function snapshotBefore(id: string, site: WriteTarget): Promise<void> {
  // A copy holds nothing but covered files, although its own git may take one that was force-added for ignored.
  const found = await listFiles(site.repository, undefined, site.repository.root !== site.root);
  const tree = await updateTree(
    createSnapshotStore(id, site.repository),
    found.files.map(([name]) => name),
    [],
  );
  await secureObjects(id, site.repository, tree);
  const present = candidatesIn(site.cwd);
  writeRecord(jobPath(id, "before.json"), { ...site, tree, survey: found, present } satisfies Before, {
    durable: true,
  });
}

/** Whether any file differs from the snapshot that `snapshotBefore` took. */
export async function hasWritten(id: string): Promise<boolean> {
  const before = readRecord<Before>(jobPath(id, "before.json"));
  return before !== undefined && (await snapshotAfter(id, before)).tree !== before.tree;
}

/** Takes the snapshot from after the job, and keeps the difference. Does nothing for a job that never began to write. */
export async function recordChanges(id: string): Promise<void> {
  const before = readRecord<Before>(jobPath(id, "before.json"));
  if (before && !existsSync(jobPath(id, "work.json"))) await recordDifference(id, before);
  for (const name of ["before.json", "shadow", "copy"]) remove(jobPath(id, name));
}

async function snapshotAfter(id: string, before: Before): Promise<{ tree: string; survey: FileListing }> {
  removePlaceholders(before.cwd, before.present);
  remove(jobPath(id, "shadow", "index.lock"));
  const now = await listFiles(before.repository, before.survey);
  const present = new Set(now.files.map(([name]) => name));
  const isLost = lossIn(now);
  const gone = before.survey.files.map(([name]) => name).filter((name) => !present.has(name) && isLost(name));
  return { tree: await updateTree(snapshotStoreOf(id, before.repository), [...present], gone), survey: now };
}

/** Tells whether a path that the listing lacks is really gone. What can no longer be read has not been deleted. */
function lossIn({ uncovered }: FileListing): (name: string) => boolean {
  const hidden = new Set(uncovered);
  return (name) => ![name, ...foldersOf(name)].some((path) => hidden.has(path));
}

async function recordDifference(id: string, before: Before): Promise<void> {
  const { repository, root, needs } = before;
  const store = snapshotStoreOf(id, repository);
  const { tree, survey: now } = await snapshotAfter(id, before);
  const [oldModes, newModes] = [new Map(before.survey.files), new Map(now.files)];
  const trees = [before.tree, tree];

  const counts = new Map<string, (number | null)[]>();
  for (const line of splitNames(await git(store, ["diff-tree", "-r", "-z", "--numstat", ...trees]))) {
    const [added, removed, ...name] = line.split("\t");
    counts.set(
      name.join("\t"),
      [added, removed].map((amount) => (amount === "-" ? null : Number(amount))),
    );
  }
  for (const [name, mode] of newModes) if (!counts.has(name) && oldModes.get(name) !== mode) counts.set(name, [0, 0]);
  const files = [...counts.keys()].sort();
  const [olds, news] = await Promise.all(
    [oldModes, newModes].map((modes, side) => keepVersions(id, store, trees[side] as string, files, modes)),
  );

  const changes = files.map((file): Change => {
    const [added = null, removed = null] = counts.get(file) ?? [];
    return {
      file,
      status: !oldModes.has(file) ? "added" : newModes.has(file) ? "modified" : "deleted",
      added,
      removed,
    };
  });
  const [oldFolders, newFolders] = [new Set(before.survey.folders), new Set(now.folders)];
  const own: ChangeSet = {
    steps: files.map((file) => ({ file, before: olds?.get(file) ?? null, after: news?.get(file) ?? null })),
    madeFolders: now.folders.filter((folder) => !oldFolders.has(folder)),
    removedFolders: before.survey.folders.filter((folder) => !newFolders.has(folder)).filter(lossIn(now)),
  };
  const copy = repository.root !== root;
  writeAtomic(jobPath(id, "changes.patch"), await git(store, ["diff-tree", "-r", "-p", ...trees]));
  writeChanges(id, {
    root,
    copy,
    needs,
    changes,
    own,
    discarded: copy ? now.uncovered : [],
    state: copy ? "unapplied" : "applied",
  });
}

/** Copies the files' versions in a tree out of git, into the job's own folder. */
async function keepVersions(
  id: string,
  store: Git,
  tree: string,
  files: string[],
  modes: Map<string, number>,
): Promise<Map<string, Stored>> {
  const wanted = new Set(files.filter((file) => modes.has(file)));
  const listing = wanted.size > 0 ? splitNames(await git(store, ["ls-tree", "-r", "-z", tree])) : [];
  const entries = listing
    .map((line) => ({ object: line.split(/[ \t]/)[2] as string, file: line.slice(line.indexOf("\t") + 1) }))
    .filter(({ file }) => wanted.has(file));
  const kept = new Map<string, Stored>();
  const blobs = new BlobReader(store);
  await blobs.each(
    entries.map(({ object }) => object),
    Number.POSITIVE_INFINITY,
    (blob, index) => {
      const { file } = entries[index] as { file: string };
      if (!blob) throw new Error(`git no longer has the content of ${file}`);
      kept.set(file, { mode: modes.get(file) as number, blob: storeBlob(id, blob.bytes) });
    },
  );
  blobs.close();
  return kept;
}
