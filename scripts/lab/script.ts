import type { IncomingHttpHeaders } from "node:http";

// biome-ignore lint/suspicious/noExplicitAny: four vendors' request bodies, read only by their dialects
export type Body = any;

export interface ModelRequest {
  agent: "codex" | "claude" | "gemini" | "opencode";
  model: string;
  /** The system prompt and the whole conversation. */
  text: string;
  /** What the user has said since the model's last answer. */
  prompt: string;
  /** What tools have returned since the model's last answer. */
  outputs: string[];
  tools: string[];
  headers: IncomingHttpHeaders;
  body: Body;
}

export type Action =
  /** Only Claude Code's dialect has other endings than the usual. */
  | { text: string; ending?: "max_tokens" | "refusal" | "dropped" }
  /** An answer to a schema, sent in the way that the agent expects. */
  | { json: unknown }
  | { shell: string; escalate?: boolean }
  /** A call of one of Tandem's MCP tools, from a host. */
  | { tandem: string; input: object }
  | { tool: string; input: object };

export type Reply = Action | { status: number; error: object; headers?: Record<string, string> };
export type Script = (request: ModelRequest) => Reply | Promise<Reply>;

export interface Turn {
  role: "user" | "assistant" | "tool" | "system";
  text: string;
}

export interface Dialect {
  agent: ModelRequest["agent"];
  path: RegExp;
  read(body: Body): { system: string; turns: Turn[]; tools: string[] };
  stream(action: Action, request: ModelRequest): object[];
}

/** Plays the replies in order, one for each tool result so far, and then stays on the last. */
export function steps(...replies: Reply[]): Script {
  return ({ outputs }) => replies[Math.min(outputs.length, replies.length - 1)] as Reply;
}

export function textOf(content: Body): string {
  return typeof content === "string" ? content : (content ?? []).map((part: Body) => part.text ?? "").join("\n");
}
