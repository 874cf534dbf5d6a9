import type { Schema } from "../system/parsing/schema.ts";
import { DURATION_PATTERN } from "../system/time.ts";
import { SEVERITIES, type Severity } from "./review.ts";

/** The fields of all commands. Each is a flag on the command line (`fail_on` is `--fail-on`) and a field of the MCP tool. */
export interface Input {
  prompt?: string;
  job?: string;
  jobs?: string[];
  finding?: string;
  findings?: string[];
  file?: string;
  tasks?: unknown[];
  base?: string;
  scope?: "auto" | "working-tree" | "staged" | "branch";
  commit?: string;
  path?: string[];
  pr?: string;
  uncommitted?: boolean;
  purpose?: string;
  prove?: boolean;
  thorough?: boolean;
  rounds?: string;
  force?: boolean;
  list?: boolean;
  verify?: boolean;
  no_verify?: boolean;
  fail_on?: Severity;
  format?: "text" | "json" | "sarif";
  read_only?: boolean;
  write?: boolean;
  access?: "read-only" | "workspace" | "full";
  worktree?: boolean;
  check?: string;
  approvals?: boolean;
  resume?: boolean;
  resume_last?: boolean;
  fresh?: boolean;
  from?: string;
  fork?: boolean;
  schema?: string;
  search?: boolean;
  transcript?: string;
  with?: string;
  model?: string;
  effort?: string;
  agent?: string;
  background?: boolean;
  wait?: boolean;
  timeout?: string;
  label?: string;
  prompt_file?: string;
  dry_run?: boolean;
  all?: boolean;
  follow?: boolean;
  deny?: boolean;
  restore?: boolean;
  validate?: boolean;
  enable_review_gate?: boolean;
  disable_review_gate?: boolean;
  install_agents?: boolean;
  json?: boolean;
  cwd?: string;
}

export type FieldName = keyof Input;

export interface Field {
  schema: Schema;
  /** What stands for the value in help, such as `REF`. */
  placeholder?: string;
}

const flag = (description: string): Field => ({ schema: { type: "boolean", description } });
const text = (placeholder: string, description: string, more?: Schema): Field => ({
  placeholder,
  schema: { type: "string", description, ...more },
});
const choice = (values: readonly string[], description: string): Field =>
  text(values.join("|"), description, { enum: values });
const list = (placeholder: string, description: string, items: Schema = { type: "string" }): Field => ({
  placeholder,
  schema: { type: "array", items, description },
});

export const FIELDS: Record<FieldName, Field> = {
  prompt: text("TEXT", "The user's words, unchanged."),
  job: text("JOB", "A job's id, a unique prefix of it, or its label."),
  jobs: list("JOB", "Ids, unique prefixes or labels of jobs."),
  finding: text("FINDING", "One finding's number."),
  findings: list("FINDING", "The findings' numbers."),
  file: text("FILE", "A JSON or YAML file of tasks."),
  tasks: list("TASKS", "Tasks in place of a file: {id, command, prompt, needs, …any field of that command}.", {
    type: "object",
  }),
  base: text("REF", "Review the branch against this ref, from where the two part."),
  scope: choice(
    ["auto", "working-tree", "staged", "branch"],
    "What to review. auto: uncommitted work if there is any, else the branch.",
  ),
  commit: text("REV|A..B", "Review one commit or a range."),
  path: list("PATHSPEC", "Only these paths. May be repeated."),
  pr: text("NUMBER|URL", "A pull request, reached through your own gh."),
  uncommitted: flag("The same as --scope working-tree."),
  purpose: text("TEXT", "A sentence on what the change is for."),
  thorough: flag("Add a second pass that looks for what the first missed. Costs twice as much."),
  prove: flag("Try to reproduce each finding of medium or above with a test."),
  rounds: text("N", "Fix new findings of medium or above too, in up to this many rounds. The default is 1.", {
    pattern: "^([1-9]|10)$",
    examples: ["1", "3, up to 10"],
  }),
  force: flag("Take back files that have changed since, too. What this replaces is kept."),
  list: flag("Show what is dismissed. With --restore, the numbers are those of this list."),
  verify: flag("Have a second run try to refute each finding. The default for panels."),
  no_verify: flag("Do not verify."),
  fail_on: choice(SEVERITIES, "Exit 1 when a finding is at least this severe."),
  format: choice(["text", "json", "sarif"], "The form of the result. SARIF is for reviews."),
  read_only: flag("Diagnose without writing."),
  write: flag("Write in the workspace, which is the default."),
  access: choice(["read-only", "workspace", "full"], "What the worker may write. full turns its sandbox off."),
  worktree: flag("Work in a private copy; apply brings the changes in."),
  check: text("COMMAND", "Run this when the worker is done, and hand a failure back to it."),
  approvals: flag("Wait for approve when the worker asks to go beyond its sandbox."),
  resume: flag("Continue this workspace's latest rescue or ask."),
  resume_last: flag("The same as --resume."),
  fresh: flag("Start a new conversation, which is the default."),
  from: text("JOB", "Continue this job. For a batch, repeat only what did not complete."),
  fork: flag("Continue in a branch of the conversation."),
  schema: text("FILE", "Answer with JSON that is valid against this JSON Schema."),
  search: flag("Allow web search."),
  transcript: text("FILE", "A Codex or Claude Code transcript, in place of the current conversation."),
  with: text(
    "WORKER[,WORKER]",
    "The worker: codex, claude, gemini, opencode or one from the settings. Several make a review panel.",
  ),
  model: text("MODEL", "The worker's model. For a panel: codex=NAME,claude=NAME."),
  effort: text("EFFORT", "The worker's reasoning effort."),
  agent: text("NAME", "The role that the worker takes."),
  background: flag("Return the job's id at once."),
  wait: flag("Wait for the result, which is the default."),
  timeout: text("90s|20m", "Give up after this long.", { pattern: DURATION_PATTERN, examples: ["90s", "20m"] }),
  label: text("LABEL", "A name to find the job by."),
  prompt_file: text("FILE", "Read the text from this file."),
  dry_run: flag("Show what would run, and start nothing."),
  all: flag("List the jobs of every workspace."),
  follow: flag("Keep printing until the job ends."),
  deny: flag("Decline the request."),
  restore: flag("Take the dismissal back."),
  validate: flag("Exit 2 if a definition is broken."),
  enable_review_gate: flag("Review what each turn changes in this repository."),
  disable_review_gate: flag("Turn the review gate off."),
  install_agents: flag("Copy the built-in agents to where Codex loads them."),
  json: flag("Print JSON."),
  cwd: text("DIR", "Work in this folder."),
};

export function flagOf(field: string): string {
  return `--${field.replaceAll("_", "-")}`;
}
