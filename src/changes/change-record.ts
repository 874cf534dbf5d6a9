import { existsSync, readFileSync } from "node:fs";
import type { Change, WorkState } from "../contract/job.ts";
import { jobPath } from "../system/files/paths.ts";
import { readRecord, writeAtomic, writeRecord } from "../system/files/storage.ts";
import { digest } from "../system/ids.ts";
import type { Entry } from "./file-edits.ts";

/** A file or a link: its mode, and the name of its bytes in the job's `blobs` folder. Null where there is none. */
export type Stored = { mode: number; blob: string } | null;

export interface Step {
  file: string;
  before: Stored;
  after: Stored;
  /** Whether its new content is a file that was moved here from an unwatched place, and so exists nowhere else. */
  movedIn?: boolean;
  /** Whether git ignores the file. */
  ignored?: boolean;
  /** Whether something went on writing it after the worker had stopped. */
  busy?: boolean;
}

/** A way from one state of a working tree to another. It needs nothing from git, so `git gc` cannot harm it. */
export interface ChangeSet {
  steps: Step[];
  madeFolders: string[];
  removedFolders: string[];
  /** Unwatched paths that were renamed, or were in a folder that was. */
  moves?: [from: string, to: string][];
}

/** What a job did to files. */
export interface ChangeRecord {
  /** The user's working tree. */
  root: string;
  state: WorkState;
  /** Whether it ran in a private copy. */
  copy: boolean;
  /** Jobs whose changes it started from, in order. */
  needs: string[];
  changes: Change[];
  own: ChangeSet;
  /** Ignored paths and nested repositories that the job made in its private copy, and that went with it. */
  discarded?: string[];
  unwatched?: string[];
  notes?: string[];
  /** What came with a move of HEAD, and so is not the job's. */
  committed?: Step[];
  /** The later edits that `undo --force` replaced. `apply` brings them back. */
  replaced?: Step[];
  isPartlyUndone?: boolean;
  /** What the last `apply` really did, after merging, and which of `needs` it brought along. */
  applied?: ChangeSet & { includes: string[] };
}

export function readChanges(id: string): ChangeRecord | undefined {
  return readRecord<ChangeRecord>(jobPath(id, "work.json"));
}

export function writeChanges(id: string, work: ChangeRecord): void {
  writeRecord(jobPath(id, "work.json"), work, { durable: true });
}

/** Those of the jobs whose changes are not in the user's files. */
export function unapplied(ids: string[]): string[] {
  return ids.filter((id) => {
    const work = readChanges(id);
    return work !== undefined && work.state !== "applied" && work.own.steps.length > 0;
  });
}

/** A job with no changes of its own, such as a batch, is as applied as the jobs that it stands for. */
export function stateOf(work: ChangeRecord): WorkState {
  if (work.own.steps.length > 0 || work.state === "applying" || work.state === "undoing") return work.state;
  return unapplied(work.needs).length > 0 ? "unapplied" : "applied";
}

/** The jobs with all that they build on, in the order in which to apply them. */
export function withNeeds(ids: string[]): string[] {
  return [...new Set(ids.flatMap((id) => [...(readChanges(id)?.needs ?? []), id]))];
}

export function storeEntry(id: string, entry: Entry): Stored {
  if (!entry) return null;
  const blob = digest(entry.content);
  if (!existsSync(jobPath(id, "blobs", blob)))
    writeAtomic(jobPath(id, "blobs", blob), entry.content, { durable: true });
  return { mode: entry.mode, blob };
}

export function loadEntry(id: string, stored: Stored): Entry {
  return stored && { mode: stored.mode, content: readFileSync(jobPath(id, "blobs", stored.blob)) };
}

export function isStored(entry: Entry, stored: Stored): boolean {
  return entry && stored ? entry.mode === stored.mode && digest(entry.content) === stored.blob : entry === stored;
}
