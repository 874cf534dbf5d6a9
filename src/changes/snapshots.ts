import { existsSync } from "node:fs";
import { jobPath } from "../system/files/paths.ts";
import { remove, writeAtomic, writeLongRecord } from "../system/files/storage.ts";
import { type ChangeRecord, writeChanges } from "./change-record.ts";
import { removeCopy } from "./copies/copy-files.ts";
import { listed } from "./file-names.ts";
import { type FirstSnapshot, readFirstSnapshot, takeFirstSnapshot, type WriteTarget } from "./first-snapshot.ts";
import { separateHeadMoves } from "./head-moves.ts";
import { describeSteps } from "./patch.ts";
import { compareWith } from "./second-snapshot.ts";

export type { WriteTarget };

/** Those that this process took, since reading a large one back costs a tenth of the job. */
const taken = new Map<string, FirstSnapshot>();

/** Takes the snapshot from before the job. It is on disk, so that the next reader can settle a job that crashed. */
export async function snapshotBefore(id: string, target: WriteTarget): Promise<void> {
  const snapshot = await takeFirstSnapshot(id, target);
  const { watched, ...rest } = snapshot;
  writeLongRecord(jobPath(id, "before.json"), rest, ["watched", watched], { durable: true });
  taken.set(id, snapshot);
}

/** What differs from the snapshot that `snapshotBefore` took, if it took one. The job may go on. */
export async function changesSoFar(id: string): Promise<(ChangeRecord & { patch: Buffer }) | undefined> {
  const before = taken.get(id) ?? (await readFirstSnapshot(id));
  if (!before) return undefined;
  const { repository, root, needs, checkouts } = before;
  const copy = repository.root !== root;
  const { unwatched, touched, ...found } = await compareWith(id, before);
  // In a private copy, only the worker can have committed.
  const { steps, committed, notes } = await separateHeadMoves(id, copy ? [] : checkouts, found.steps);
  const busy = steps.filter((step) => step.busy).map(({ file }) => file);
  if (busy.length > 0) notes.push(`Something went on writing ${listed(busy)} after the worker had stopped.`);
  return {
    root,
    copy,
    needs,
    ...(await describeSteps(id, steps, repository)),
    own: { ...found, steps },
    committed,
    notes,
    discarded: copy ? touched : [],
    unwatched: copy ? unwatched.filter((path) => !touched.includes(path.replace(/\/$/, ""))) : unwatched,
    state: copy ? "unapplied" : "applied",
  };
}

/** An ignored or busy file does not count, since it may be a server's log. */
export async function hasWritten(id: string): Promise<boolean> {
  return (await changesSoFar(id))?.own.steps.some(({ ignored, busy }) => !ignored && !busy) ?? false;
}

/** Takes the snapshot from after the job, and keeps the difference. If it fails, it can be called again. */
export async function recordChanges(id: string): Promise<void> {
  const found = existsSync(jobPath(id, "work.json")) ? undefined : await changesSoFar(id);
  if (found) {
    const { patch, ...work } = found;
    writeAtomic(jobPath(id, "changes.patch"), patch);
    writeChanges(id, work);
  }
  taken.delete(id);
  for (const name of ["before.json", "saved", "shadow"]) remove(jobPath(id, name));
  await removeCopy(jobPath(id, "copy"));
}
