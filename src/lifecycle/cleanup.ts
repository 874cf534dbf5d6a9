import { lstatSync } from "node:fs";
import { readChanges, writeChanges } from "../changes/change-record.ts";
import { listed } from "../changes/file-names.ts";
import { recordChanges } from "../changes/snapshots.ts";
import { isFinal } from "../contract/job.ts";
import { loadSettings } from "../contract/settings.ts";
import { onDisk } from "../git/names.ts";
import { type Ending, ended, endJob, type JobRecord, readJob } from "../jobs/job-record.ts";
import { isAbandoned } from "../jobs/lookup.ts";
import { isCancelRequested } from "../jobs/messages.ts";
import { oweNotice } from "../jobs/notices.ts";
import { NO_SNAPSHOT } from "../jobs/view.ts";
import { attempt, messageOf } from "../system/errors.ts";
import { jobPath } from "../system/files/paths.ts";
import { remove } from "../system/files/storage.ts";
import { HEARTBEAT_MS } from "../system/processes/identity.ts";
import { enterQueue } from "../system/processes/lock-queue.ts";
import { endTree } from "../system/processes/process-tree.ts";
import { stopSupervisor } from "./stop-supervisor.ts";

const CRASHED: Ending = {
  state: "failed",
  error: {
    kind: "crashed",
    message: "The job's supervisor was killed, or the machine restarted, before the job ended.",
  },
};

/** Winds up a job whose supervisor is dead. */
export async function endCrashedJob(id: string): Promise<JobRecord | undefined> {
  // Without the lock the state folder cannot be written, as on a full disk. The job is dead all the same.
  const leave = await enterQueue(jobPath(id, "reapers"), { limit: 1 }).catch(() => undefined);
  try {
    // The supervisor may have ended the job, and exited, since the caller's look.
    const record = readJob(id);
    if (!record || isFinal(record.state)) return record;
    const ending: Ending = isCancelRequested(id) ? { state: "cancelled", error: null } : CRASHED;
    // While its worker may still be writing, nothing is stored or removed.
    if (!(await endProcesses(record)) || !leave) return ended(record, ending);
    record.notes.push(...(await cleanUp(record)), ...lateEdits(record, "the crash"));
    // The notice that it waits has been given, and its supervisor would have owed the next one.
    if (record.waiting && record.background && attempt(() => loadSettings().notices)) oweNotice(record);

    return attempt(() => endJob(record, ending)) ?? ended(record, ending);
  } finally {
    leave?.();
  }
}

/** What every job needs at its end, however it came: no process left, and its changes on record. Returns notes for the user. */
export async function cleanUp(record: JobRecord): Promise<string[]> {
  await endProcesses(record);
  attempt(() => remove(jobPath(record.id, "scratch")));
  try {
    await recordChanges(record.id);
    return [];
  } catch (error) {
    return [
      `${NO_SNAPSHOT}, so files may have changed that are not listed. The next command that reads the job tries again. The cause: ${messageOf(error)}`,
    ];
  }
}

/** Takes the second snapshot of a job that has ended without one. If it fails again, so will the next reader try. */
export async function retrySnapshot(record: JobRecord): Promise<void> {
  const leave = await enterQueue(jobPath(record.id, "reapers"), { limit: 1 });
  try {
    if (readChanges(record.id)) return;
    await recordChanges(record.id);
    const work = readChanges(record.id);
    if (work) writeChanges(record.id, { ...work, notes: [...(work.notes ?? []), ...lateEdits(record, "its end")] });
  } finally {
    leave();
  }
}

/** The second snapshot is taken now, which may be days after the job stopped. */
function lateEdits({ id, ended_at }: JobRecord, event: string): string[] {
  const changedAt = (path: string | Buffer): number | undefined => attempt(() => lstatSync(path).mtimeMs);
  const death = ended_at ? Date.parse(ended_at) : (changedAt(jobPath(id, "job.json")) ?? 0) + HEARTBEAT_MS;
  const work = attempt(() => readChanges(id));
  if (!work || work.copy || Date.now() < death) return [];
  // A deleted file has no date, so it may be either's.
  const late = work.changes
    .map(({ file }) => file)
    .filter((file) => (changedAt(onDisk(work.root, file)) ?? Date.now()) > death);
  return late.length > 0
    ? [`These may be your own changes from after ${event}, and undo would take them back too: ${listed(late)}`]
    : [];
}

/** False when the system would not say which processes there are. */
async function endProcesses({ trees, tasks }: JobRecord): Promise<boolean> {
  const outcomes = await Promise.allSettled([...trees.map((tree) => endTree(tree)), ...tasks.map(endTask)]);
  return !outcomes.some((outcome) => outcome.status === "fulfilled" && outcome.value === "unknown");
}

async function endTask(id: string): Promise<void> {
  await stopSupervisor(id);
  const task = readJob(id);
  if (task && isAbandoned(task)) await endCrashedJob(id);
}
