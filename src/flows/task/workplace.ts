import { existsSync } from "node:fs";
import { join, relative } from "node:path";
import { type Copy, makeCopy } from "../../changes/copies/private-copy.ts";
import { recordChanges, snapshotBefore, type WriteTarget } from "../../changes/snapshots.ts";
import { readJob } from "../../jobs/job-record.ts";
import { lockTree } from "../../lifecycle/locks.ts";
import { recoverIfCrashed } from "../../lifecycle/recovery.ts";
import { runWithFallback } from "../../supervision/run-with-fallback.ts";
import type { RunningJob } from "../../supervision/running-job.ts";
import type { Assignment, WorkerChoice, WorkerRun } from "../../supervision/worker-run.ts";
import { jobPath, statePath } from "../../system/files/paths.ts";
import { listFolder } from "../../system/files/storage.ts";
import type { RunSpec } from "../../workers/worker.ts";
import { type AdmittedRequest, assign } from "../admission.ts";

/** Where a job's worker runs: in the user's files, or in a private copy of them. */
export interface Workplace {
  admitted: AdmittedRequest;
  /** Absent outside a repository. */
  target?: WriteTarget;
  copy?: Copy;
  /** Whether the files are someone else's code. */
  untrusted?: boolean;
  /** The caller's folder there, in which a check runs. */
  cwd: string;
}

/** Runs one conversation with the request's worker. It may be called several times. */
export type RunWorker = <T>(use: (run: WorkerRun) => Promise<T>, resume?: RunSpec["resume"]) => Promise<T>;

/** `needs` are the jobs whose unapplied changes a copy starts from. */
export async function prepareWorkplace(
  admitted: AdmittedRequest,
  id: string,
  { inCopy, needs = [] }: { inCopy: boolean; needs?: string[] },
): Promise<Workplace> {
  const { repository, workspace, folder, request } = admitted;
  if (!repository) return { admitted, cwd: request.cwd };
  const options = { seeds: needs, check: request.input.check };
  const copy = inCopy ? await makeCopy(repository, jobPath(id, "copy"), options) : undefined;
  const place = copy?.repository ?? repository;
  const there = (path: string): string => join(place.root, relative(workspace, path));
  return {
    admitted,
    copy,
    target: { repository: place, cwd: there(folder), root: workspace, needs },
    cwd: there(request.cwd),
  };
}

/** Holds the working tree while `work` runs, and records what changes from its first worker's start, or from `beginWriting`, to its end. */
export async function withSnapshots<T>(
  job: RunningJob,
  { admitted, target, copy, untrusted }: Workplace,
  work: (runWorker: RunWorker, beginWriting: () => Promise<void>) => Promise<T>,
): Promise<T> {
  const { search, approvals } = admitted.request.input;
  const choice = admitted.choices[0] as WorkerChoice;
  const spec = { cwd: target?.cwd ?? admitted.folder, attended: true, search, approvals, untrusted };
  const writes = target !== undefined && admitted.access !== "read";
  const inCopy = target !== undefined && target.repository.root !== target.root;
  const onWait = (): void => job.waitFor("another rescue in this working tree");

  if (inCopy) job.update({ seeds: target.needs });
  for (const note of copy?.notes ?? []) job.note(note);
  job.steering.isOpen = true;
  const unlock =
    writes && !inCopy ? await lockTree(target.root, { job: job.id, signal: job.signal, onWait }) : undefined;
  let begun: Promise<void> | undefined;
  const beginWriting = async (): Promise<void> => (writes ? (begun ??= snapshotBefore(job.id, target)) : undefined);
  try {
    // A job that still owes its second snapshot would take this one's changes for its own.
    const owing = unlock ? listFolder(statePath("jobs")).filter((id) => existsSync(jobPath(id, "before.json"))) : [];
    for (const id of owing) await recoverIfCrashed(readJob(id));
    return await work(
      (use, resume) =>
        runWithFallback(
          job,
          markingCommits(assign(admitted, choice, { ...spec, resume }, copy), job.id),
          async (run) => {
            // The snapshot waits for the slot, so that what the user edits while the job is queued is not taken for the worker's.
            await beginWriting();
            return use(run);
          },
        ),
      beginWriting,
    );
  } finally {
    job.steering.isOpen = false;
    // Before the next rescue may write. If this fails, the job's own clean-up tries again and reports it.
    await recordChanges(job.id).catch(() => {});
    unlock?.();
  }
}

/** Marks the reflog entries of a worker that is able to commit, which tells its commits from the user's. */
function markingCommits({ spec, ...assignment }: Assignment, id: string): Assignment {
  const canCommit = spec.access === "full" || assignment.choice.worker.unconfined;
  const commandEnv = { ...spec.commandEnv, ...(canCommit && { GIT_REFLOG_ACTION: id }) };
  return { ...assignment, spec: { ...spec, commandEnv } };
}
