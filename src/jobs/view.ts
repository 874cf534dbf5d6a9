import { readFileSync } from "node:fs";
import { type ChangeRecord, readChanges, stateOf } from "../changes/change-record.ts";
import { readEntry } from "../changes/file-edits.ts";
import { shareablePatch } from "../changes/patch.ts";
import {
  type BatchResult,
  hasFindings,
  isFinal,
  type Job,
  type JobResult,
  type Run,
  type TaskResult,
  type Usage,
  workingRuns,
} from "../contract/job.ts";
import type { ReviewResult } from "../contract/review.ts";
import { attempt, messageOf } from "../system/errors.ts";
import { jobPath } from "../system/files/paths.ts";
import { readRecord } from "../system/files/storage.ts";
import { digest } from "../system/ids.ts";
import { decode } from "../system/text/encoding.ts";
import { isUnread, type JobRecord, readJob } from "./job-record.ts";
import { completeReview } from "./review-result.ts";

/** The content of `result.json`. */
export interface StoredResult {
  result: JobResult;
  /** For a review: each file's `fingerprint` as it was reviewed, or null if it was deleted. */
  reviewed?: [file: string, fingerprint: string | null][];
}

/** How the note begins that holds only until a later command has taken the second snapshot. */
export const NO_SNAPSHOT = "Tandem could not work out what the job changed";

/** The public form of a job: its record and its result, with what can change after the end worked out afresh. */
export function viewOf(record: JobRecord): Job {
  const { supervisor, folder, seeds, background, host, session, parent, trees, tasks, ...shown } = record;
  const job = {
    ...shown,
    ...whoWorked(record),
    pid: isFinal(record.state) ? null : supervisor.pid,
    unread: isUnread(record),
    usage: totalUsage(record.runs),
  };
  try {
    const work = isFinal(record.state) ? readChanges(record.id) : undefined;
    return { ...job, notes: work ? notesOf(record, work) : job.notes, result: resultOf(record, work) };
  } catch (error) {
    return { ...job, state: "failed", error: { kind: "crashed", message: messageOf(error) }, result: null };
  }
}

/** The findings of a job that has ended with some: a review, or `prove`. */
export function reviewOf(record: JobRecord): ReviewResult | null {
  return hasFindings(record.kind) ? (viewOf(record).result as ReviewResult | null) : null;
}

/** The same for any encoding and line ends. */
export function fingerprint(text: string): string {
  return digest(text.replace(/\r\n?/g, "\n"));
}

/** Null when the file is not there. */
export function workingFingerprint(root: string, file: string): string | null {
  const entry = attempt(() => readEntry(root, file));
  return entry ? fingerprint(decode(entry.content)?.text ?? "") : null;
}

function notesOf({ id, notes }: JobRecord, work: ChangeRecord): string[] {
  const partly = `Some of the changes have been undone. \`tandem apply ${id}\` brings them back.`;
  return [
    ...notes.filter((note) => !note.startsWith(NO_SNAPSHOT)),
    ...(work.notes ?? []),
    ...(work.isPartlyUndone ? [partly] : []),
  ];
}

function resultOf({ id, kind, state, workspace }: JobRecord, work?: ChangeRecord): JobResult | null {
  // A batch shows how far its tasks are. Other jobs have a result only at their end.
  if (!isFinal(state) && kind !== "batch") return null;
  const stored = readRecord<StoredResult>(jobPath(id, "result.json"));
  if (!stored && state === "completed") throw new Error(`The result in ${jobPath(id)} is missing.`);
  if (stored?.reviewed) {
    const changed = stored.reviewed.filter(([file, print]) => print !== workingFingerprint(workspace, file));
    return { ...completeReview(id, stored.result as ReviewResult), changed_since: changed.map(([file]) => file) };
  }
  if (kind === "batch" && stored) {
    const tasks = (stored.result as BatchResult).tasks.map((task) => {
      const record = task.job && readJob(task.job.id);
      const isCutOff = isFinal(state) && (task.state === "pending" || task.state === "running");
      return {
        ...task,
        job: record ? viewOf(record) : task.job,
        state: isCutOff ? (record?.state === "completed" ? "completed" : "cancelled") : task.state,
      } as const;
    });
    return { tasks, ...(work && { work: stateOf(work) }) };
  }
  if (!work) return stored?.result ?? null;
  const patch = work.copy ? attempt(() => readFileSync(jobPath(id, "changes.patch"), "utf8")) : undefined;
  return {
    text: "",
    ...(stored?.result as TaskResult | undefined),
    changes: work.changes,
    work: stateOf(work),
    patch: patch && shareablePatch(patch),
    unwatched: work.unwatched,
    discarded: work.discarded,
  };
}

/** Until the end, the workers and models that were asked for. Then, those that really did the work. */
function whoWorked({ state, runs }: JobRecord): Partial<Pick<Job, "worker" | "model">> {
  const working = workingRuns(runs);
  const joined = (key: "worker" | "model"): string | null =>
    [...new Set(working.flatMap((run) => run[key] ?? []))].join(",") || null;
  return isFinal(state) && working.length > 0 ? { worker: joined("worker"), model: joined("model") } : {};
}

function totalUsage(runs: Run[]): Usage | null {
  const known = runs.flatMap(({ usage }) => usage ?? []);
  if (known.length === 0) return null;
  const sum = (key: keyof Usage): number => known.reduce((total, usage) => total + (usage[key] ?? 0), 0);
  // A sum over only the runs that report a cost would look like the whole.
  const cost_usd = known.every((usage) => usage.cost_usd !== null) ? sum("cost_usd") : null;
  return { input_tokens: sum("input_tokens"), output_tokens: sum("output_tokens"), cost_usd };
}
