import { existsSync, writeFileSync } from "node:fs";
import type { Job } from "../contract/job.ts";
import { attempt, messageOf } from "../system/errors.ts";
import { jobPath } from "../system/files/paths.ts";
import { readRecord, writeRecord } from "../system/files/storage.ts";
import type { ProcessId } from "../system/processes/identity.ts";
import type { ProcessTree } from "../system/processes/process-tree.ts";

/**
 * A job as it is stored. Only its supervisor writes `job.json`. The end is a second file, `end.json`, which can be
 * created only once: whoever gets there first, the supervisor or a reader that finds it dead, has the last word.
 */
export interface JobRecord extends Omit<Job, "pid" | "unread" | "usage" | "result"> {
  supervisor: ProcessId;
  /** Where the worker runs, which is all that it may write. */
  folder: string;
  /** For a job in a private copy, the jobs whose changes it started from. Otherwise null. */
  seeds: string[] | null;
  background: boolean;
  host: string | null;
  session: string | null;
  parent: string | null;
  /** The processes and, for a batch, the jobs that it has started. */
  trees: ProcessTree[];
  tasks: string[];
}

export type Ending = Pick<JobRecord, "error"> & { state: "completed" | "failed" | "cancelled" };

/** Undefined when there is no such job. A record that cannot be read gives a failed job that says so. */
export function readJob(id: string): JobRecord | undefined {
  try {
    const record = readRecord<JobRecord>(jobPath(id, "end.json")) ?? readRecord<JobRecord>(jobPath(id, "job.json"));
    if (record && !isWhole(record, id)) throw new Error(`The record in ${jobPath(id)} is damaged.`);
    // 0.1.0 stored no subject.
    return record && Object.assign(record, { about: record.about ?? null });
  } catch (error) {
    const record = blankRecord(id, { pid: 0, identity: "" });
    return {
      ...record,
      created_at: new Date(0).toISOString(),
      state: "failed",
      error: { kind: "crashed", message: messageOf(error) },
    };
  }
}

export function blankRecord(id: string, supervisor: ProcessId): JobRecord {
  return {
    id,
    kind: id.replace(/-\w+$/, "") as Job["kind"],
    label: null,
    about: null,
    state: "queued",
    error: null,
    workspace: "",
    worker: null,
    model: null,
    access: "read",
    created_at: new Date().toISOString(),
    ended_at: null,
    activity: null,
    waiting: null,
    notes: [],
    runs: [],
    supervisor,
    folder: "",
    seeds: null,
    background: false,
    host: null,
    session: null,
    parent: null,
    trees: [],
    tasks: [],
  };
}

export function saveJob(record: JobRecord): void {
  writeRecord(jobPath(record.id, "job.json"), record);
}

export function ended(record: JobRecord, ending: Ending): JobRecord {
  return { ...record, ...ending, ended_at: new Date().toISOString(), activity: null, waiting: null, trees: [] };
}

/** Stores the end, unless the job has one already. Returns the one that stands. */
export function endJob(record: JobRecord, ending: Ending): JobRecord {
  const final = ended(record, ending);
  return writeRecord(jobPath(record.id, "end.json"), final, { once: true }) ? final : (readJob(record.id) as JobRecord);
}

export function isUnread({ id, ended_at }: JobRecord): boolean {
  return ended_at !== null && !existsSync(jobPath(id, "read"));
}

export function markRead(id: string): void {
  attempt(() => writeFileSync(jobPath(id, "read"), "", { mode: 0o600 }));
}

function isWhole(record: JobRecord, id: string): boolean {
  const texts = [record.state, record.kind, record.created_at, record.workspace, record.supervisor?.identity];
  return (
    record.id === id &&
    texts.every((text) => typeof text === "string") &&
    [record.runs, record.notes, record.trees, record.tasks].every(Array.isArray)
  );
}
