import { type BatchResult, isFinal, type Job, type Run, type TaskOutcome, workingRuns } from "../contract/job.ts";
import { findingsAtLeast } from "../contract/review.ts";
import { exitCodeOf } from "../system/errors.ts";
import { count, oneLine } from "../system/text/format.ts";
import { formatDuration } from "../system/time.ts";
import { contained, exactly, inline, paragraphs } from "./markdown.ts";
import { reviewBody, reviewHeadline } from "./review.ts";
import { nextStep, taskBody, taskHeadline } from "./task.ts";

export interface RenderOptions {
  /** Adds tokens, cost and the commands that reopen the conversations. */
  details?: boolean;
  /** For another worker's prompt: no patch. */
  forWorker?: boolean;
}

export function exitCodeFor({ state, error, result }: Job): number {
  if (state === "cancelled") return 130;
  if (error) return exitCodeOf(error);
  if (state !== "completed") return 3;
  if (!result || !("verdict" in result)) return 0;
  if (result.verdict === "incomplete") return 3;
  return result.fail_on && findingsAtLeast(result, result.fail_on).length > 0 ? 1 : 0;
}

/** A job as text. It leads with the verdict, and reads in a terminal or as Markdown. */
export function renderJob(job: Job, options: RenderOptions = {}): string {
  const elapsed = Date.parse(job.ended_at ?? new Date().toISOString()) - Date.parse(job.created_at);
  const canContinue =
    job.state !== "completed" && isFinal(job.state) && ["rescue", "ask"].includes(job.kind) && job.runs.at(-1)?.session;
  return paragraphs(
    [headlineOf(job), workersOf(job), job.workspace && formatDuration(elapsed), job.id].filter(Boolean).join(" · "),
    job.error && inline(job.error.message),
    !isFinal(job.state) && progressOf(job),
    bodyOf(job, options),
    job.notes.map((note) => `Note: ${inline(note)}`),
    canContinue && `To go on from where it stopped: tandem ${job.kind} --from ${job.id} "continue"`,
    options.details && detailsOf(job),
  );
}

/** Whether a job failed with nothing to show for it but the reason. */
export function hasOnlyError({ error, result }: Job): boolean {
  if (!error || !result) return error !== null;
  if ("verdict" in result) return !result.coverage.some(({ status }) => status === "reviewed");
  return "text" in result && !result.text && result.changes.length === 0 && !result.declined?.length;
}

function headlineOf(job: Job): string {
  const { state, result, error } = job;
  if (state === "waiting") return `Waiting for ${job.waiting?.kind === "approval" ? "approval" : "an answer"}`;
  if (state !== "completed") return `${state[0]?.toUpperCase()}${state.slice(1)}${error ? ` (${error.kind})` : ""}`;
  if (!result) return "Completed";
  if ("tasks" in result) return `${count(result.tasks.length, "task")} completed`;
  return "verdict" in result ? reviewHeadline(result) : taskHeadline(job, result);
}

function workersOf({ runs, worker, state }: Job): string {
  const working = workingRuns(runs);
  const names = working.map((run) => (run.model ? `${run.worker} (${inline(run.model)})` : run.worker));
  if (names.length === 0) return state === "completed" ? "no worker started" : (worker ?? "");
  // A run that failed before it could name its model adds nothing to one that did.
  return [...new Set(names)].filter((name) => !names.some((other) => other.startsWith(`${name} (`))).join(", ");
}

function progressOf({ id, waiting, activity }: Job): string {
  if (!waiting) {
    return paragraphs(activity && `Now: ${inline(activity)}`, `It has not ended. To wait for it: tandem wait ${id}`);
  }
  if (waiting.kind === "question") {
    return paragraphs("The worker asks:", contained(waiting.text), `To answer: tandem send ${waiting.job} "…"`);
  }
  const how = `To allow it once: tandem approve ${waiting.job}\nTo decline: tandem approve ${waiting.job} --deny`;
  return paragraphs("The worker asks to do this beyond its sandbox:", exactly(waiting.text), how);
}

function bodyOf(job: Job, options: RenderOptions): string | undefined {
  const { result } = job;
  if (!result) return undefined;
  if ("tasks" in result) return batchBody(job, result, options);
  return "verdict" in result
    ? reviewBody(result, job.worker?.includes(",") === true)
    : taskBody(job, result, !options.forWorker);
}

function batchBody({ id, state }: Job, { tasks, work }: BatchResult, { forWorker }: RenderOptions): string {
  const line = (task: TaskOutcome): string =>
    `- ${task.id}: ${task.state}${task.reused ? " earlier" : ""}${task.reason ? ` (${inline(task.reason, 200)})` : ""}`;
  const reports = isFinal(state)
    ? tasks.flatMap((task) => (task.job ? [`## ${task.id}\n\n${renderJob(task.job, { forWorker })}`] : []))
    : [];
  return paragraphs(tasks.map(line), ...reports, work && isFinal(state) && `## All tasks\n\n${nextStep(id, work)}`);
}

function detailsOf({ usage, runs }: Job): string[] {
  const cost = usage?.cost_usd == null ? "" : ` · $${usage.cost_usd.toFixed(4)}, as the worker reports it`;
  const reopening = ({ reopen, agent }: Run): string[] =>
    reopen ? [`Reopen the ${oneLine(agent)}'s conversation: ${oneLine(reopen)}`] : [];
  return [
    ...(usage ? [`Tokens: ${usage.input_tokens} in, ${usage.output_tokens} out${cost}`] : []),
    ...runs.flatMap(reopening),
  ];
}
