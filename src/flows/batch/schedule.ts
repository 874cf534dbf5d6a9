import { isDeepStrictEqual } from "node:util";
import { readChanges, unapplied, withNeeds, writeChanges } from "../../changes/change-record.ts";
import type { Input } from "../../contract/fields.ts";
import { isFinal, type Job, type TaskOutcome, type Waiting } from "../../contract/job.ts";
import type { Request } from "../../contract/request.ts";
import { type JobRecord, markRead, readJob } from "../../jobs/job-record.ts";
import { viewOf } from "../../jobs/view.ts";
import { cancelJob } from "../../lifecycle/cancel.ts";
import { launch, newJobId } from "../../lifecycle/launch.ts";
import { watchJob } from "../../lifecycle/watch.ts";
import { exitCodeFor, renderJob } from "../../report/job.ts";
import type { RunningJob } from "../../supervision/running-job.ts";
import { failureOf, TandemError } from "../../system/errors.ts";
import { jobPath } from "../../system/files/paths.ts";
import { writeRecord } from "../../system/files/storage.ts";
import { count } from "../../system/text/format.ts";
import type { Task } from "./tasks.ts";

export interface Step {
  task: Task;
  request: Request;
  workspace: string;
  ancestors: string[];
}

/** The content of `batch.json`: what `--from` needs to run the batch again. */
export interface StoredBatch {
  tasks: unknown[];
  shared: Pick<Input, "prompt" | "with" | "model" | "effort" | "agent">;
  cwd: string;
  /** Each task's job, and what it was asked. */
  jobs?: { task: string; job: string; asked: object }[];
}

/** Runs each task as an ordinary job, as soon as its needs have completed. The worker queue keeps them within the limit. */
export async function runBatch(
  job: RunningJob,
  steps: Step[],
  definition: StoredBatch,
  previous?: StoredBatch,
): Promise<void> {
  const outcomes = new Map(
    steps.map(({ task }): [string, TaskOutcome] => [
      task.id,
      { id: task.id, state: "pending", reason: null, reused: false, job: null },
    ]),
  );
  const outcomeOf = (id: string): TaskOutcome => outcomes.get(id) as TaskOutcome;
  const stored = { ...definition, jobs: [] as NonNullable<StoredBatch["jobs"]> };
  const waiting = new Map<string, Waiting>();

  function report(id: string, changes: Partial<TaskOutcome>): void {
    Object.assign(outcomeOf(id), changes);
    job.keep({ result: { tasks: [...outcomes.values()] } });
    writeRecord(jobPath(job.id, "batch.json"), stored);
    const needs = copiesAmong([...outcomes.keys()], job.record.workspace);
    const own = { steps: [], madeFolders: [], removedFolders: [] };
    if (needs.length > 0) {
      writeChanges(job.id, { root: job.record.workspace, state: "unapplied", copy: true, needs, changes: [], own });
    }
  }

  /** The jobs of those tasks that completed in a private copy of the workspace. */
  function copiesAmong(ids: string[], workspace: string): string[] {
    const completed = ids
      .map(outcomeOf)
      .flatMap(({ state, job: done }) => (state === "completed" && done?.workspace === workspace ? [done.id] : []));
    return unapplied(withNeeds(completed.filter((id) => readChanges(id)?.copy)));
  }

  function follow(id: string, record: JobRecord): boolean {
    if (record.activity) job.progress(`${id}: ${record.activity}`);
    if (record.waiting) waiting.set(id, record.waiting);
    else waiting.delete(id);
    job.setWaiting([...waiting.values()][0] ?? null);
    return isFinal(record.state);
  }

  async function runStep({ task, request, ancestors, workspace }: Step): Promise<Partial<TaskOutcome>> {
    const needs = task.needs.map(outcomeOf);
    const blocker = needs.find(({ state }) => state !== "completed");
    if (job.signal.aborted) return { state: "cancelled" };
    if (blocker) return { state: "skipped", reason: `${blocker.id} did not complete` };

    const asked = JSON.parse(JSON.stringify({ ...task, prompt: request.input.prompt, cwd: request.cwd }));
    const old = previous?.jobs?.find((entry) => entry.task === task.id && isDeepStrictEqual(entry.asked, asked));
    const done = old && needs.every(({ reused }) => reused) ? reusable(old.job) : undefined;
    const id = done?.id ?? newJobId(task.command);
    stored.jobs.push({ task: task.id, job: id, asked });
    if (done) return { state: "completed", reused: true, job: done };

    // On record before it exists, so that a crash of the batch cannot orphan it.
    job.update({ tasks: [...job.record.tasks, id] });
    const context = needs.map((need) => ({
      title: `The result of the task "${need.id}"`,
      text: renderJob(need.job as Job),
    }));
    const from = outcomes.get(request.input.from ?? "")?.job?.id ?? request.input.from;
    const started = await launch(
      {
        ...request,
        input: { ...request.input, from },
        context,
        seeds: copiesAmong(ancestors, workspace),
        parent: job.id,
      },
      { id },
    );
    report(task.id, { state: "running", job: viewOf(started) });

    const watched = await watchJob(id, { until: (record) => follow(task.id, record), signal: job.signal });
    markRead(id);
    const ended = viewOf(isFinal(watched.state) ? watched : await cancelJob(id));
    job.record.runs.push(...ended.runs);
    if (exitCodeFor(ended) === 0) return { state: "completed", job: ended };
    const reason =
      ended.error?.message ??
      (ended.state === "completed" ? "the review is incomplete, or has findings at its fail_on" : null);
    return { state: ended.state === "cancelled" ? "cancelled" : "failed", reason, job: ended };
  }

  job.begin();
  report((steps[0] as Step).task.id, {});
  const ends = new Map<string, Promise<void>>();
  for (const step of steps) {
    const end = Promise.all(step.task.needs.map((need) => ends.get(need)))
      .then(() => runStep(step))
      .catch((error): Partial<TaskOutcome> => ({ state: "failed", reason: failureOf(error).message }));
    ends.set(
      step.task.id,
      end.then((changes) => report(step.task.id, changes)),
    );
  }
  await Promise.all(ends.values());

  job.signal.throwIfAborted();
  const unfinished = [...outcomes.values()].filter(({ state }) => state !== "completed");
  if (unfinished.length === 0) return;
  const kind = unfinished.find((outcome) => outcome.job?.error)?.job?.error?.kind ?? "worker";
  throw new TandemError(
    kind,
    `${unfinished.length} of ${count(steps.length, "task")} did not complete. \`tandem batch --from ${job.id}\` repeats only those.`,
  );
}

/** A job that completed, and whose changes the user has not taken back. */
function reusable(id: string): Job | undefined {
  const record = readJob(id);
  const job = record && viewOf(record);
  return job && exitCodeFor(job) === 0 && readChanges(id)?.state !== "undone" ? job : undefined;
}
