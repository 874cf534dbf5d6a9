import type { Access } from "../contract/job.ts";
import { lineOfKey, parseFrontMatter, parseToml } from "../system/parsing/parsers.ts";
import { isObject, type Schema, violations } from "../system/parsing/schema.ts";
import { FileError } from "../system/parsing/user-files.ts";

/** A role for a worker. */
export interface Agent {
  name: string;
  description: string;
  instructions: string;
  worker?: string;
  model?: string;
  effort?: string;
  /** The worker that `model` and `effort` are meant for. No other gets them. */
  writtenFor: string;
  /** The most that it may have. */
  access?: Access;
}

const TEXT: Schema = { type: "string" };
const WORDS: Schema = { type: "string", pattern: "\\S", examples: ["a sentence"] };
const SHARED: Record<string, Schema> = {
  name: { type: "string", pattern: "^\\w[\\w .-]{0,63}$", examples: ["code-reviewer"] },
  description: WORDS,
  model: TEXT,
  worker: TEXT,
  access: { enum: ["read-only", "workspace", "full"] },
};

// Both hosts have keys of their own, and add more, so unknown keys pass.
const MARKDOWN: Schema = { type: "object", properties: { ...SHARED, effort: TEXT }, required: ["name", "description"] };
const TOML: Schema = {
  type: "object",
  properties: {
    ...SHARED,
    developer_instructions: WORDS,
    model_reasoning_effort: TEXT,
    sandbox_mode: { enum: ["read-only", "workspace-write", "danger-full-access"] },
  },
  required: ["name", "description", "developer_instructions"],
};

/** Reads a Claude Code agent (`.md`) or a Codex agent (`.toml`). The build checks the built-in ones with this too. */
export async function parseAgent(text: string, file: string): Promise<Agent> {
  const isToml = /\.toml$/i.test(file);
  const { data, body } = isToml ? { data: await parseToml(text, file), body: "" } : await parseFrontMatter(text, file);
  const given = isObject(data) ? Object.fromEntries(Object.entries(data).filter(([, value]) => value !== null)) : data;
  const [violation] = violations(isToml ? TOML : MARKDOWN, given);
  if (violation) throw new FileError(file, lineOfKey(text, violation.path), violation.message);

  const fields = given as Record<string, string | undefined>;
  const instructions = (isToml ? (fields.developer_instructions as string) : body).trim();
  if (!instructions) {
    throw new FileError(file, text.trimEnd().split("\n").length, "there are no instructions after the front matter.");
  }
  return {
    name: fields.name as string,
    description: (fields.description as string).trim(),
    instructions,
    worker: fields.worker,
    model: fields.model === "inherit" ? undefined : fields.model,
    effort: isToml ? fields.model_reasoning_effort : fields.effort,
    writtenFor: fields.worker ?? (isToml ? "codex" : "claude"),
    access: accessOf(fields),
  };
}

function accessOf(fields: Record<string, unknown>): Access | undefined {
  const names = (list: unknown): string[] => String(list ?? "").split(/[,\s]+/);
  const canEdit = (tool: string): boolean =>
    (fields.tools === undefined || names(fields.tools).some((name) => name === "*" || name.startsWith(tool))) &&
    !names(fields.disallowedTools).includes(tool);
  const modes = [fields.access, fields.sandbox_mode];
  if (modes.includes("read-only") || fields.permissionMode === "plan" || !["Edit", "Write"].some(canEdit)) {
    return "read";
  }
  return modes.includes("workspace") || modes.includes("workspace-write") ? "write" : undefined;
}
