import { readFileSync } from "node:fs";
import type { Change, WorkState } from "../contract/job.ts";
import { jobPath } from "../system/files/paths.ts";
import { readRecord, writeAtomic, writeRecord } from "../system/files/storage.ts";
import { digest } from "../system/ids.ts";

/** A file or a link: its mode, and the name of its bytes in the job's `blobs` folder. Null where there is none. */
export type Stored = { mode: number; blob: string } | null;

/** A way from one state of a working tree to another. It needs nothing from git, so `git gc` cannot harm it. */
export interface ChangeSet {
  steps: { file: string; before: Stored; after: Stored }[];
  madeFolders: string[];
  removedFolders: string[];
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

export function storeBlob(id: string, content: Buffer): string {
  const name = digest(content);
  writeAtomic(jobPath(id, "blobs", name), content, { durable: true });
  return name;
}

export function loadBlob(id: string, name: string): Buffer {
  return readFileSync(jobPath(id, "blobs", name));
}
