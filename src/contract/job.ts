import type { Failure } from "../system/errors.ts";
import type { Finding, ReviewResult } from "./review.ts";

const JOB_KINDS = ["review", "adversarial-review", "rescue", "ask", "batch", "transfer", "prove", "fix"] as const;

export type JobKind = (typeof JOB_KINDS)[number];
export type JobState = "queued" | "running" | "waiting" | "completed" | "failed" | "cancelled";
export type Access = "read" | "write" | "full";

/** What `--json` prints. Fields may be added; none may go or change its meaning. */
export interface Job {
  id: string;
  kind: JobKind;
  label: string | null;
  /** One line on its subject: a review's target, or the start of a task. */
  about: string | null;
  /** The supervisor's, while it runs. */
  pid: number | null;
  state: JobState;
  error: Failure | null;
  /** The repository's root, or the working folder outside one. */
  workspace: string;
  /** Names joined by commas for a panel. */
  worker: string | null;
  model: string | null;
  access: Access;
  created_at: string;
  ended_at: string | null;
  activity: string | null;
  waiting: Waiting | null;
  unread: boolean;
  /** What Tandem itself has to say about the job. */
  notes: string[];
  runs: Run[];
  usage: Usage | null;
  result: JobResult | null;
}

export interface Waiting {
  kind: "question" | "approval";
  /** The question, or the exact command. */
  text: string;
  /** The job that takes the answer: this one, or a task of this batch. */
  job: string;
  /** Tells one request from the next, so that a late answer cannot settle the wrong one. */
  number: number;
  expires_at: string;
}

/** One conversation with one worker. */
export interface Run {
  worker: string;
  agent: string;
  model: string | null;
  session: string | null;
  /** The worker's own command that opens the conversation. */
  reopen: string | null;
  usage: Usage | null;
  /** True when the fallback took over from it. */
  replaced?: boolean;
  /** True when the worker shortened its own context on the way. */
  compacted?: boolean;
}

export interface Usage {
  input_tokens: number;
  output_tokens: number;
  cost_usd: number | null;
}

export type JobResult = ReviewResult | TaskResult | BatchResult;

export interface TaskResult {
  text: string;
  changes: Change[];
  /** Whether the changes are in the user's files. Absent when the job could not write. */
  work?: WorkState;
  /** The changes of a job that ran in a private copy. */
  patch?: string;
  /** Ignored paths and nested repositories that it made there, which were not kept. */
  discarded?: string[];
  /** The answer to `--schema`. */
  data?: unknown;
  check?: CheckResult;
  /** Requests to go beyond the sandbox that were not granted. */
  declined?: string[];
  /** Paths whose changes Tandem could not have seen, such as large ignored folders. */
  unwatched?: string[];
  /** For `fix`: what became of each finding. */
  fixes?: FixOutcome[];
  /** For `fix`: the review of what its last round changed. */
  review?: ReviewResult;
}

export interface FixOutcome extends Pick<Finding, "id" | "severity" | "title" | "file" | "line_start" | "line_end"> {
  /** `fixed`: its proof passes on the result. `changed`: code was changed for it, with no proof that passes. */
  status: "fixed" | "changed" | "open";
  reason: string;
  /** 1 for the review's own findings, and more for those that a later round took up. */
  round: number;
}

export type WorkState = "applied" | "unapplied" | "undone" | "applying" | "undoing";

export interface Change {
  file: string;
  status: "added" | "modified" | "deleted";
  /** Null for binary files. */
  added: number | null;
  removed: number | null;
}

export interface CheckResult {
  command: string;
  /** Null when it was stopped, or ended by a signal. */
  exit_code: number | null;
  output: string;
  rounds: number;
}

export interface BatchResult {
  tasks: TaskOutcome[];
  work?: WorkState;
}

export interface TaskOutcome {
  id: string;
  state: "pending" | "running" | "completed" | "failed" | "skipped" | "cancelled";
  /** Why it failed or was skipped. */
  reason: string | null;
  /** Taken from the batch that this one repeats. */
  reused: boolean;
  job: Job | null;
}

export function isFinal(state: JobState): boolean {
  return state === "completed" || state === "failed" || state === "cancelled";
}

/** Whether a job has ended or is asking for something: either way, its caller should hear of it. */
export function needsCaller({ state }: Pick<Job, "state">): boolean {
  return isFinal(state) || state === "waiting";
}

/** Whether a command line looks as if it makes a job, without parsing it. */
export function namesJob(argv: string[]): boolean {
  const command = argv.find((word) => !word.startsWith("-"));
  return JOB_KINDS.some((kind) => kind === command);
}

export function isReview(kind: string): boolean {
  return kind === "review" || kind === "adversarial-review";
}

/** Whether a job of this kind ends with findings, which can be proved, fixed, dismissed and posted. */
export function hasFindings(kind: string): boolean {
  return isReview(kind) || kind === "prove";
}

/** The runs that did a job's own work: not those that checked it afterwards, or that the fallback replaced. */
export function workingRuns(runs: Run[]): Run[] {
  // With `--agent verifier` that role is the job's own, and then it has the first run.
  return runs.filter(
    ({ agent, replaced }) =>
      (!["verifier", "prover", "reviewer"].includes(agent) || agent === runs[0]?.agent) && !replaced,
  );
}
