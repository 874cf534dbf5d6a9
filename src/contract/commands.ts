import { usage } from "../system/errors.ts";
import { closed, isObject, type Schema, violations } from "../system/parsing/schema.ts";
import { suggestion } from "../system/text/format.ts";
import { FIELDS, type FieldName, flagOf, type Input } from "./fields.ts";

export interface Command {
  summary: string;
  /** Arguments on the command line, in order. `prompt` and lists take all that remain. */
  positionals: readonly FieldName[];
  /** What `prompt` is called in help. */
  text?: string;
  required?: readonly FieldName[];
  flags: readonly FieldName[];
  /** Fields of the MCP tool that have no flag. */
  toolOnly?: readonly FieldName[];
  /** Starts no worker and changes nothing, so a host need not ask. */
  readOnly?: boolean;
}

export const COMMON_FLAGS = ["json", "cwd"] as const;
export const JOB_FLAGS = [
  "with",
  "model",
  "effort",
  "agent",
  "background",
  "wait",
  "timeout",
  "label",
  "prompt_file",
  "dry_run",
] as const;
const REVIEW_FLAGS = [
  "base",
  "scope",
  "commit",
  "uncommitted",
  "pr",
  "path",
  "purpose",
  "prove",
  "thorough",
  "verify",
  "no_verify",
  "fail_on",
  "format",
  ...JOB_FLAGS,
] as const;
const CONTINUE_FLAGS = ["resume", "from", "fork", "resume_last", "fresh"] as const;

/** The one definition of each command. The parser, the help, the MCP tools and docs/commands.md all come from it. */
const TABLE = {
  review: {
    summary: "Have another agent review a change for defects.",
    positionals: ["prompt"],
    text: "FOCUS",
    flags: REVIEW_FLAGS,
  },
  "adversarial-review": {
    summary: "Have another agent attack a change's approach and assumptions.",
    positionals: ["prompt"],
    text: "FOCUS",
    flags: REVIEW_FLAGS,
  },
  prove: {
    summary: "Try to reproduce a review's findings, each with a test and a fix.",
    positionals: ["job", "findings"],
    flags: ["format", ...JOB_FLAGS],
  },
  fix: {
    summary: "Fix a review's findings, and check the result.",
    positionals: ["job", "findings"],
    flags: ["check", "worktree", "rounds", ...JOB_FLAGS],
  },
  rescue: {
    summary: "Hand a task to another agent, which may edit the workspace.",
    positionals: ["prompt"],
    text: "TASK",
    required: ["prompt"],
    flags: ["read_only", "write", "access", "worktree", "check", "approvals", ...CONTINUE_FLAGS, ...JOB_FLAGS],
  },
  ask: {
    summary: "Ask another agent a question. It cannot write.",
    positionals: ["prompt"],
    text: "QUESTION",
    required: ["prompt"],
    flags: ["schema", "search", ...CONTINUE_FLAGS, ...JOB_FLAGS],
  },
  batch: {
    summary: "Run several reviews, questions and rescues, some after others.",
    positionals: ["file", "prompt"],
    text: "GOAL",
    flags: ["from", ...JOB_FLAGS],
    toolOnly: ["tasks"],
  },
  transfer: {
    summary: "Carry this conversation into the other agent.",
    positionals: ["prompt"],
    text: "NOTE",
    flags: ["transcript", ...JOB_FLAGS],
  },
  status: { summary: "List jobs, or show one.", positionals: ["job"], flags: ["all"], readOnly: true },
  result: {
    summary: "Show a job's result; by default, the latest.",
    positionals: ["job"],
    flags: ["format"],
    readOnly: true,
  },
  wait: {
    summary: "Wait for jobs and show their results.",
    positionals: ["jobs"],
    flags: ["timeout", "format"],
    toolOnly: ["job"],
    readOnly: true,
  },
  log: {
    summary: "Show what a job has done.",
    positionals: ["job"],
    flags: ["follow", "timeout"],
    readOnly: true,
  },
  cancel: { summary: "Stop a job and everything that it started.", positionals: ["job"], flags: [] },
  send: {
    summary: "Steer a running job, answer its question, or continue a finished one.",
    positionals: ["job", "prompt"],
    required: ["prompt"],
    flags: ["background", "wait", "prompt_file"],
  },
  approve: {
    summary: "Let a waiting job go beyond its sandbox, once. Only the user decides this.",
    positionals: ["job"],
    flags: ["deny", "background", "wait"],
  },
  apply: {
    summary: "Bring a job's changes into the working tree.",
    positionals: ["job"],
    flags: [],
  },
  undo: {
    summary: "Take a job's changes out of the working tree.",
    positionals: ["job"],
    flags: ["path", "force"],
  },
  diff: { summary: "Show a job's own changes as a patch.", positionals: ["job"], flags: [], readOnly: true },
  discard: {
    summary: "Drop a finished job, with its unapplied or undone work.",
    positionals: ["job"],
    required: ["job"],
    flags: [],
  },
  post: {
    summary: "Post a review to its pull request. Only the user decides this.",
    positionals: ["job"],
    flags: ["pr"],
  },
  dismiss: {
    summary: "Keep findings out of later reviews while their code is unchanged.",
    positionals: ["job", "findings", "prompt"],
    text: "REASON",
    flags: ["restore", "list"],
    toolOnly: ["finding"],
  },
  agents: { summary: "List the roles that --agent can name.", positionals: [], flags: ["validate"], readOnly: true },
  setup: {
    summary: "Check the workers, and switch the review gate.",
    positionals: [],
    flags: ["enable_review_gate", "disable_review_gate", "install_agents"],
  },
} as const satisfies Record<string, Command>;

export type CommandName = keyof typeof TABLE;
export const COMMANDS: Record<CommandName, Command> = TABLE;

const CONFLICTS: [FieldName, FieldName[]][] = [
  ["background", ["wait"]],
  ["verify", ["no_verify"]],
  ["commit", ["base", "uncommitted"]],
  ["pr", ["base", "commit", "uncommitted"]],
  ["read_only", ["write", "worktree", "check", "approvals"]],
  ["fresh", ["resume", "resume_last", "from", "fork"]],
  ["from", ["resume", "resume_last"]],
  ["file", ["tasks"]],
  ["prompt", ["prompt_file"]],
  ["enable_review_gate", ["disable_review_gate"]],
];

export function commandNamed(name: string): CommandName {
  if (Object.hasOwn(COMMANDS, name)) return name as CommandName;
  throw usage(`Unknown command "${name}".${suggestion(name, Object.keys(COMMANDS)) || " `tandem --help` lists them."}`);
}

export function inputSchema(name: CommandName): Schema {
  const { positionals, flags, toolOnly = [] } = COMMANDS[name];
  const fields = [...positionals, ...toolOnly, ...flags, ...COMMON_FLAGS];
  return closed(Object.fromEntries(fields.map((field) => [field, FIELDS[field].schema])));
}

/** Checks a command's fields, from whichever entry point, and settles the spellings that mean the same. */
export function checkInput(name: CommandName, given: unknown, asFlags = false): Input {
  const fields = isObject(given) ? loosen(given) : given;
  const [violation] = violations(inputSchema(name), fields);
  if (violation) throw usage(asFlags ? violation.message.replace(/^\w+/, flagOf) : violation.message);

  const input = { ...(fields as Input) };
  if (name === "wait" && input.job) input.jobs = [input.job, ...(input.jobs ?? [])];
  if (input.finding) input.findings = [input.finding, ...(input.findings ?? [])];
  if (input.findings) input.findings = [...new Set(input.findings.flatMap((each) => each.match(/[^\s,]+/g) ?? ""))];
  if (input.access === "read-only") input.read_only = true;
  else if (input.access && input.read_only) {
    throw usage(`--read-only and --access ${input.access} contradict each other.`);
  }
  for (const [field, others] of CONFLICTS) {
    const other = input[field] && others.find((candidate) => input[candidate]);
    if (other) throw usage(`${labelOf(name, field)} and ${labelOf(name, other)} cannot be used together.`);
  }
  for (const [field, value] of Object.entries(input)) {
    const texts = [value].flat().filter((item) => typeof item === "string");
    if (field !== "prompt" && texts.some((item) => !item.trim() || item.includes("\0"))) {
      throw usage(`${labelOf(name, field as FieldName)} needs a value.`);
    }
  }
  for (const field of COMMANDS[name].required ?? []) {
    if (String(input[field] ?? "").trim() || (field === "prompt" && input.prompt_file)) continue;
    throw usage(
      `The ${labelOf(name, field).toLowerCase()} is ${input[field] === undefined ? "missing" : "empty"}. Usage: \`${synopsis(name)}\``,
    );
  }
  if (input.uncommitted && (input.scope ?? "working-tree") !== "working-tree") {
    throw usage(`--uncommitted and --scope ${input.scope} contradict each other.`);
  }
  if (input.uncommitted) input.scope = "working-tree";
  if (input.resume_last) input.resume = true;
  if (input.json && input.format && input.format !== "json") {
    throw usage(`--json and --format ${input.format} contradict each other.`);
  }
  if (input.format === "json") input.json = true;
  return input;
}

export function synopsis(name: CommandName): string {
  const { positionals, required = [] } = COMMANDS[name];
  const words = positionals.map((field) => {
    const word = labelOf(name, field) + (FIELDS[field].schema.type === "array" ? "…" : "");
    return required.includes(field) ? word : `[${word}]`;
  });
  return ["tandem", name, ...words].join(" ");
}

function labelOf(name: CommandName, field: FieldName): string {
  const { positionals, toolOnly = [], text } = COMMANDS[name];
  if (![...positionals, ...toolOnly].includes(field)) return flagOf(field);
  return (field === "prompt" && text) || (FIELDS[field].placeholder as string);
}

/** Models and YAML files write null for "not set", one value for a list of one, and numbers without quotes. */
function loosen(given: Record<string, unknown>): Record<string, unknown> {
  const entries = Object.entries(given).filter(([, value]) => value !== null && value !== undefined);
  return Object.fromEntries(
    entries.map(([key, value]) => {
      const type = Object.hasOwn(FIELDS, key) ? FIELDS[key as FieldName].schema.type : undefined;
      if (key === "findings")
        return [key, [value].flat().map((item) => (typeof item === "number" ? String(item) : item))];
      if (type === "array" && typeof value === "string") return [key, [value]];
      if (key === "with" && Array.isArray(value)) return [key, value.join(",")];
      return [key, type === "string" && typeof value === "number" ? String(value) : value];
    }),
  );
}
