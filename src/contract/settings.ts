import { existsSync } from "node:fs";
import { settingsPath } from "../system/files/paths.ts";
import { lineOfKey } from "../system/parsing/parsers.ts";
import { closed, type Schema, violations } from "../system/parsing/schema.ts";
import { FileError, parseJson, readUserFile } from "../system/parsing/user-files.ts";
import { DURATION_PATTERN } from "../system/time.ts";
import { SEVERITIES, type Severity } from "./review.ts";

export interface WorkerSettings {
  type?: "acp" | "command";
  command?: [string, ...string[]];
  env?: Record<string, string>;
  model?: string;
  effort?: string;
  profile?: string;
  sandbox?: boolean;
}

export interface Settings {
  default_worker?: string;
  workers: Record<string, WorkerSettings>;
  fallback?: { worker?: string; model?: string };
  limits: {
    workers: number;
    parts: number;
    proofs: number;
    prompt_characters: number;
    start: string;
    idle: string;
    total: string;
    check: string;
    answer: string;
    tool_call?: string;
    keep: string;
  };
  notices: boolean;
  gate: { severity: Severity; verify: boolean; timeout: string };
  checks: string[];
  hosts_may_use_full_access: boolean;
}

const BUILT_IN_WORKERS = ["codex", "claude", "gemini", "opencode"];

const text = (description: string): Schema => ({ type: "string", description });
const toggle = (fallback: boolean, description: string): Schema => ({
  type: "boolean",
  default: fallback,
  description,
});
const amount = (fallback: number, minimum: number, description: string): Schema => ({
  type: "integer",
  minimum,
  default: fallback,
  description,
});
const duration = (fallback: string | undefined, description: string): Schema => ({
  ...text(description),
  pattern: DURATION_PATTERN,
  examples: ["90s", "20m"],
  default: fallback,
});

/** The source of the defaults, of docs/config.schema.json and of the table in docs/settings.md. */
export const SETTINGS_SCHEMA: Schema = closed({
  $schema: { type: "string" },
  format: { type: "integer", minimum: 1, maximum: 1, description: "The version of this file's format." },
  default_worker: text("The worker to use without `--with`."),
  workers: {
    type: "object",
    default: {},
    additionalProperties: closed({
      type: { ...text("For a worker of your own: how Tandem talks to it."), enum: ["acp", "command"] },
      command: { type: "array", minItems: 1, items: { type: "string" }, description: "The program and its arguments." },
      env: {
        type: "object",
        additionalProperties: { type: "string" },
        description: "Variables to add to its environment.",
      },
      model: text("Its model without `--model`."),
      effort: text("Its effort without `--effort`."),
      profile: text("For Codex: the profile to use."),
      sandbox: {
        type: "boolean",
        description:
          "`false`: this machine is the sandbox, as in a container. Never for a host that reports a sandbox.",
      },
    }),
  },
  fallback: closed({
    worker: text("The worker that takes over when a quota is used up, or a model is overloaded."),
    model: text("The model that takes over, on that worker or the same one."),
  }),
  limits: {
    ...closed({
      workers: amount(4, 1, "Workers that run at once, over all jobs."),
      parts: amount(20, 1, "Parts of one review."),
      proofs: amount(8, 1, "Findings that one job tries to prove, most severe first."),
      prompt_characters: { ...amount(240_000, 8000, "Characters in one prompt."), maximum: 1_000_000 },
      start: duration("55s", "Until a worker's program has come up."),
      idle: duration("10m", "Silence from a worker that is running no tool."),
      total: duration("60m", "A job without `--timeout`, from when it leaves the queue."),
      check: duration("10m", "One run of `--check`, or of a proof."),
      answer: duration("15m", "How long a question or an approval waits."),
      tool_call: duration(
        undefined,
        "When an MCP call returns the job's id instead. By default, just inside the host's limit.",
      ),
      keep: duration("30d", "How long a finished job is kept."),
    }),
    default: {},
  },
  notices: toggle(true, "Tell a conversation when its background job ends."),
  gate: {
    ...closed({
      severity: { ...text("The lowest severity that blocks a turn."), enum: SEVERITIES, default: "high" },
      verify: toggle(true, "Verify findings before blocking."),
      timeout: duration("10m", "When the gate gives up. At most 14 minutes count."),
    }),
    default: {},
  },
  checks: {
    type: "array",
    items: { type: "string" },
    default: [],
    description: "The commands that a host's `check` runs with your rights. Any other runs in a sandbox.",
  },
  hosts_may_use_full_access: toggle(false, "Let a host that reports no sandbox of its own ask for `--access full`."),
});

export function loadSettings(): Settings {
  const file = settingsPath();
  const source = existsSync(file) ? readUserFile(file) : "";
  const fault = (path: string[], reason: string): FileError => new FileError(file, lineOfKey(source, path), reason);
  const given = source.trim() ? parseJson(source, file) : {};
  const [violation] = violations(SETTINGS_SCHEMA, given);
  if (violation) throw fault(violation.path, violation.message);

  const settings = withDefaults(SETTINGS_SCHEMA, given) as Settings;
  for (const [name, { type, command }] of Object.entries(settings.workers)) {
    const path = ["workers", name];
    const builtIn = BUILT_IN_WORKERS.includes(name);
    if (!/^[\w.-]+$/.test(name)) {
      throw fault(path, `workers.${name}: a name may hold letters, digits, dots, dashes and underscores.`);
    }
    if (settings.workers[name]?.profile && name !== "codex") {
      throw fault([...path, "profile"], `workers.${name}.profile: only codex has profiles.`);
    }
    if (builtIn && type && !command) throw fault(path, `workers.${name}.type needs a command beside it.`);
    if (!builtIn && !(type && command)) {
      throw fault(path, `workers.${name} is not built in, so it needs a type and a command.`);
    }
  }
  const names = [...new Set([...BUILT_IN_WORKERS, ...Object.keys(settings.workers)])];
  for (const [key, name] of Object.entries({
    default_worker: settings.default_worker,
    "fallback.worker": settings.fallback?.worker,
  })) {
    if (name !== undefined && !names.includes(name)) {
      throw fault(key.split("."), `${key} must be one of ${names.join(", ")}, not "${name}".`);
    }
  }
  return settings;
}

function withDefaults(schema: Schema, given: unknown): unknown {
  const value = given ?? schema.default;
  if (!schema.properties || value === undefined) return value;
  const entries = Object.entries(schema.properties);
  return Object.fromEntries(
    entries.map(([key, rule]) => [key, withDefaults(rule, (value as Record<string, unknown>)[key])]),
  );
}
