import { writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { makeCopy } from "../../changes/copies/private-copy.ts";
import { recordChanges, snapshotBefore, type WriteTarget } from "../../changes/snapshots.ts";
import type { TaskResult } from "../../contract/job.ts";
import { lockTree } from "../../lifecycle/locks.ts";
import { runWithFallback } from "../../supervision/run-with-fallback.ts";
import type { RunningJob } from "../../supervision/running-job.ts";
import type { WorkerChoice, WorkerRun } from "../../supervision/worker-run.ts";
import { attempt, TandemError } from "../../system/errors.ts";
import { jobPath } from "../../system/files/paths.ts";
import { printable } from "../../system/text/format.ts";
import { requireInstalled } from "../../workers/worker-process.ts";
import { type AdmittedRequest, assign } from "../admission.ts";
import type { Plan, PlanContext } from "../flow.ts";
import { askForJson } from "../json-answer.ts";
import { checkSize } from "../prompt.ts";
import { checkFeedback, MAX_ROUNDS, runCheck } from "./check.ts";
import { type Continuation, continuationOf } from "./continuation.ts";
import { taskPrompt } from "./prompts.ts";
import { loadUserSchema, type UserSchema } from "./user-schema.ts";

interface Task {
  admitted: AdmittedRequest;
  prompt: string;
  continuation: Continuation;
  schema?: UserSchema;
  /** Absent outside a repository. */
  site?: WriteTarget;
}

/** A rescue or an ask: one conversation with one worker. */
export async function planTask(admitted: AdmittedRequest, { id }: PlanContext): Promise<Plan> {
  const { request, repository, workspace, access } = admitted;
  const schema = request.input.schema ? await loadUserSchema(request.input.schema) : undefined;
  const continuation = continuationOf(admitted);
  const needs = [...new Set([...continuation.seeds, ...(request.seeds ?? [])])];
  const inCopy =
    repository !== undefined && (needs.length > 0 || (access !== "read" && request.input.worktree === true));
  const prompt = taskPrompt(admitted, { continuation, schema, inCopy });
  checkSize(prompt.length, admitted, "Put long material in a file that the worker can read");

  let site: WriteTarget | undefined;
  if (id) {
    requireInstalled((admitted.choices[0] as WorkerChoice).worker);
    writeFileSync(jobPath(id, "task.txt"), request.input.prompt ?? "", { mode: 0o600 });
    const place = inCopy ? await makeCopy(id, repository, needs) : repository;
    site = place && {
      repository: place,
      cwd: join(place.root, relative(workspace, admitted.folder)),
      root: workspace,
      needs,
    };
  }
  return {
    preview: {
      target: inCopy ? `a private copy of ${admitted.folder}` : admitted.folder,
      parts: 1,
      characters: prompt.length,
    },
    run: (job) => runTask({ admitted, prompt, continuation, schema, site }, job),
  };
}

async function runTask(task: Task, job: RunningJob): Promise<void> {
  const { admitted, site, continuation } = task;
  const { search, approvals } = admitted.request.input;
  const inTarget = (path: string): string =>
    site ? join(site.repository.root, relative(admitted.workspace, path)) : path;
  const spec = {
    cwd: inTarget(admitted.folder),
    guarded: admitted.guarded.map(inTarget),
    attended: true,
    search,
    approvals,
    resume: continuation.resume,
  };
  const writes = site !== undefined && admitted.access !== "read";
  const onWait = (): void => job.waitFor("another rescue in this working tree");

  for (const note of continuation.notes) job.note(note);
  if (site && site.repository.root !== site.root) job.update({ seeds: site.needs });
  job.steering.isOpen = true;
  const unlock =
    writes && site.repository.root === site.root
      ? await lockTree(site.root, { job: job.id, signal: job.signal, onWait })
      : undefined;
  let begun: Promise<void> | undefined;
  try {
    await runWithFallback(job, assign(admitted, admitted.choices[0] as WorkerChoice, spec), async (run) => {
      // The snapshot waits for the slot, so that what the user edits while the job is queued is not taken for the worker's.
      if (writes) await (begun ??= snapshotBefore(job.id, site));
      await workUntilDone(task, run, job, inTarget(admitted.request.cwd));
    });
  } finally {
    job.steering.isOpen = false;
    // Before the next rescue may write. If this fails, the job's own clean-up tries again and reports it.
    await recordChanges(job.id).catch(() => {});
    unlock?.();
  }
}

async function workUntilDone(
  { admitted, prompt, schema }: Task,
  run: WorkerRun,
  job: RunningJob,
  cwd: string,
): Promise<void> {
  const result: TaskResult = { text: "", changes: [], declined: run.declined };
  const command = admitted.access === "read" ? undefined : admitted.request.input.check;
  const keep = (text: string): void => job.keep({ result: Object.assign(result, { text: printable(text) }) });
  // What the worker has said so far is the partial output of a job that crashes.
  run.onText = (text) => attempt(() => keep(text));

  try {
    for (let next = prompt, rounds = 0; ; ) {
      if (schema) result.data = await askForJson(run, next, schema.validate);
      const answer = schema ? JSON.stringify(result.data, null, 2) : await run.say(next);
      if (!answer.trim() && admitted.access === "read") {
        throw new TandemError("bad_output", `${run.record.worker} ended without an answer.`);
      }
      keep(answer);
      if (command) result.check = { ...(await runCheck(job, command, cwd)), rounds: ++rounds };
      job.signal.throwIfAborted();

      const failed = result.check?.exit_code === 0 ? undefined : result.check;
      if (failed && rounds >= MAX_ROUNDS) {
        throw new TandemError(
          "check_failed",
          `The check still fails after ${MAX_ROUNDS} rounds. The changes were kept.`,
        );
      }
      if (failed) next = checkFeedback(failed);
      else if (job.steering.hasUndelivered) next = (await job.steering.takeUndelivered()).join("\n\n");
      else break;
    }
    // From here on `send` continues the conversation in a new job.
    job.steering.isOpen = false;
  } finally {
    keep(result.text);
  }
}
