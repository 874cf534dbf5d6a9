import { type BatchResult, isFinal, type Job, type Run, type TaskOutcome, workingRuns } from "../contract/job.ts";
import { findingsAtLeast } from "../contract/review.ts";
import { exitCodeOf } from "../system/errors.ts";
import { count, oneLine } from "../system/text/format.ts";
import { formatDuration } from "../system/time.ts";
import { exactly, literal, prose, type Report } from "./blocks.ts";
import { toPlain } from "./plain.ts";
import { reviewBody, reviewHeadline, reviewSteps } from "./review.ts";
import { taskBody, taskHeadline, workStep } from "./task.ts";

export interface JobOptions {
  /** Adds tokens, cost and the commands that reopen the conversations. */
  details?: boolean;
  /** For another worker's prompt: every finding in full, and no patch or next steps. */
  forWorker?: boolean;
}

/** Leads with the verdict, and ends with what can be done next. */
export function jobReport(job: Job, { details, forWorker = false }: JobOptions = {}): Report {
  const elapsed = Date.parse(job.ended_at ?? new Date().toISOString()) - Date.parse(job.created_at);
  const headline = [headlineOf(job), workersOf(job), job.workspace && formatDuration(elapsed), job.id];
  return [
    { kind: "headline", text: headline.filter(Boolean).join(" · ") },
    errorReport(job),
    progressOf(job),
    bodyOf(job, forWorker),
    job.notes.map((note) => `Note: ${oneLine(note)}`).join("\n"),
    details && literal(...detailsOf(job)),
    !forWorker && stepsOf(job),
  ];
}

/** A job as text for another worker's prompt. */
export function renderJob(job: Job): string {
  return toPlain(jobReport(job, { forWorker: true }));
}

export function exitCodeFor({ state, error, result }: Job): number {
  if (state === "cancelled") return 130;
  if (error) return exitCodeOf(error);
  if (state !== "completed") return 3;
  if (!result || !("verdict" in result)) return 0;
  if (result.verdict === "incomplete") return 3;
  return result.fail_on && findingsAtLeast(result, result.fail_on).length > 0 ? 1 : 0;
}

/** Whether a job failed with nothing to show for it but the reason. */
export function hasOnlyError({ error, result }: Job): boolean {
  if (!error || !result) return error !== null;
  if ("verdict" in result) return !result.coverage.some(({ status }) => status === "reviewed");
  return "text" in result && !result.text && result.changes.length === 0 && !result.declined?.length;
}

/** An error that Tandem could not name is in the worker's words. */
export function errorReport({ kind, error }: Job, suffix = ""): Report {
  const text = error && oneLine(error.message) + suffix;
  return text && error.kind === "worker" && kind !== "batch" ? literal(text) : text;
}

export function holdsModelOutput({ result, waiting, activity }: Pick<Job, "result" | "waiting" | "activity">): boolean {
  // Any other activity names a command or a file that the model chose.
  if (waiting || (activity && !/(?:^|: )(?:queued|starting|thinking)$/.test(activity))) return true;
  if (!result) return false;
  if ("tasks" in result) return result.tasks.some(({ job }) => job && holdsModelOutput(job));
  if ("verdict" in result)
    return result.findings.length > 0 || result.coverage.some(({ status }) => status === "reviewed");
  return [result.text, result.changes, result.declined, result.fixes].some((part) => part?.length);
}

export function headlineOf(job: Pick<Job, "kind" | "state" | "result" | "error" | "waiting">): string {
  const { state, result, error } = job;
  if (state === "waiting") return `Waiting for ${job.waiting?.kind === "approval" ? "approval" : "an answer"}`;
  if (state !== "completed") return `${state[0]?.toUpperCase()}${state.slice(1)}${error ? ` (${error.kind})` : ""}`;
  if (!result) return "Completed";
  if ("tasks" in result) return `${count(result.tasks.length, "task")} completed`;
  return "verdict" in result ? reviewHeadline(result) : taskHeadline(job.kind, result);
}

function workersOf({ runs, worker, state }: Job): string {
  const working = workingRuns(runs);
  const names = working.map((run) => (run.model ? `${run.worker} (${oneLine(run.model)})` : run.worker));
  if (names.length === 0) return state === "completed" ? "no worker started" : (worker ?? "");
  // A run that failed before it could name its model adds nothing to one that did.
  return [...new Set(names)].filter((name) => !names.some((other) => other.startsWith(`${name} (`))).join(", ");
}

function progressOf({ state, waiting, activity }: Job): Report {
  if (isFinal(state)) return undefined;
  if (!waiting) return activity && literal(`Now: ${oneLine(activity)}`);
  return waiting.kind === "question"
    ? ["The worker asks:", prose(waiting.text)]
    : ["The worker asks to do this beyond its sandbox:", exactly(waiting.text)];
}

function bodyOf(job: Job, forWorker: boolean): Report {
  const { result } = job;
  if (!result) return undefined;
  if ("tasks" in result) return batchBody(job, result, forWorker);
  return "verdict" in result
    ? reviewBody(result, { isPanel: job.worker?.includes(","), inFull: forWorker })
    : taskBody(job, result, forWorker);
}

function batchBody({ state }: Job, { tasks, work }: BatchResult, forWorker: boolean): Report {
  const line = (task: TaskOutcome): string =>
    `- ${task.id}: ${task.state}${task.reused ? " earlier" : ""}${task.reason ? ` (${oneLine(task.reason, 200)})` : ""}`;
  return [
    tasks.map(line).join("\n"),
    isFinal(state) && tasks.map(({ id, job }) => job && [`## ${id}`, jobReport(job, { forWorker })]),
    isFinal(state) && work && !forWorker && "## All tasks",
  ];
}

function stepsOf({ id, kind, state, waiting, result, runs }: Job): string {
  if (waiting?.kind === "question") return `To answer: \`tandem send ${waiting.job} "…"\``;
  if (waiting) {
    return `To allow it once: \`tandem approve ${waiting.job}\`\nTo decline: \`tandem approve ${waiting.job} --deny\``;
  }
  if (!isFinal(state)) return `It has not ended. To wait for it: \`tandem wait ${id}\``;
  if (result && "verdict" in result) return reviewSteps(id, result);
  const hasChanges = result && "changes" in result && result.changes.length > 0;
  const canContinue = state !== "completed" && ["rescue", "ask"].includes(kind) && runs.at(-1)?.session;
  return [
    hasChanges && !result.patch && `To see the changes: \`tandem diff ${id}\``,
    result?.work && (hasChanges || "tasks" in result) && workStep(id, result.work),
    canContinue && `To go on from where it stopped: \`tandem ${kind} --from ${id} "continue"\``,
  ]
    .filter(Boolean)
    .join("\n");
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
