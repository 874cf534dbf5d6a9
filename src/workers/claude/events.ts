import type { TandemError } from "../../system/errors.ts";
import { type Cause, explain, kindOf } from "../failures.ts";
import type { DriverContext, WorkerEvent } from "../worker.ts";
import { describeCall } from "./permissions.ts";
import type { Assistant, Block, Message, Result, Retry, ToolInput } from "./protocol.ts";

export const CLAUDE = { title: "Claude Code", signIn: "Run `claude auth login`" };

const CAUSES: Record<string, Cause> = {
  authentication_failed: "auth",
  oauth_org_not_allowed: "auth",
  cloud_credential_error: "auth",
  billing_error: "quota",
  rate_limit: "rate_limit",
  overloaded: "overloaded",
  model_not_found: "model",
};

/** Turns Claude Code's stream into worker events. `more` says that another result will follow. */
export function claudeEvents(context: DriverContext, asked: Set<string>): (message: Message, more: boolean) => void {
  const usage = { input_tokens: 0, output_tokens: 0, cost_usd: null as number | null };
  // An API error ends with the subtype "success". Its class comes in the message before.
  let errorClass = "";
  let model = "";
  /** The text of the last message, and of those that it continues. The result has only the last piece of an answer that was cut. */
  let pieces: { uuid: string; text: string }[] = [];
  let isFinished = false;

  function assistant({ uuid, error, supersedes = [], message }: Assistant): void {
    if (error) return void (errorClass = error);
    // `init` names the model with its options, as in "name[1m]".
    if (model.replace(/\[.*/, "") !== message.model && message.model !== "<synthetic>") {
      model = message.model;
      context.emit({ type: "model", model });
    }
    pieces = pieces.filter((piece) => !isFinished && !supersedes.includes(piece.uuid));
    isFinished = false;
    for (const block of message.content) {
      if (block.type === "text") pieces.push({ uuid, text: block.text });
      const event = eventOf(block);
      if (event) context.emit(event);
    }
  }

  function result(message: Result, more: boolean): void {
    const { input_tokens = 0, cache_read_input_tokens = 0, cache_creation_input_tokens = 0 } = message.usage ?? {};
    usage.input_tokens += input_tokens + cache_read_input_tokens + cache_creation_input_tokens;
    usage.output_tokens += message.usage?.output_tokens ?? 0;
    usage.cost_usd = message.total_cost_usd ?? null;
    context.emit({ type: "usage", usage: { ...usage } });
    for (const { tool_name, tool_use_id, tool_input } of message.permission_denials ?? []) {
      const text = describeCall(tool_name, tool_input as ToolInput);
      if (!asked.has(tool_use_id)) context.emit({ type: "declined", text });
    }

    const detail = message.result ?? message.errors?.join(" ") ?? message.subtype;
    const whole = pieces.length > 1 ? pieces.map(({ text }) => text).join("") : (message.result ?? "");
    pieces = [];
    if (message.subtype === "error_max_structured_output_retries") context.emit({ type: "answer", text: "" });
    else if (message.is_error) context.fail(failure(errorClass, message.api_error_status, detail));
    else if (!more) {
      context.emit({
        type: "answer",
        text: message.structured_output ? JSON.stringify(message.structured_output) : whole,
      });
    }
  }

  return (message, more) => {
    if (message.type === "stream_event") {
      const { event } = message;
      if (event.type === "message_delta") isFinished = !["max_tokens", null].includes(event.delta.stop_reason);
      context.emit({ type: "alive" });
    } else if (message.type === "assistant") assistant(message);
    else if (message.type === "result") result(message, more);
    else if (message.type === "user") {
      if (!message.isSynthetic) pieces = [];
      const blocks = Array.isArray(message.message.content) ? message.message.content : [];
      for (const block of blocks) if (block.type === "tool_result") context.emit(toolEnd(block));
    } else if (message.type === "system") {
      if (message.subtype === "init") model = message.model;
      const event = systemEvent(message);
      if (event) context.emit(event);
    }
  };
}

function systemEvent(message: Message & { type: "system" }): WorkerEvent | undefined {
  switch (message.subtype) {
    case "init":
      return { type: "session", id: message.session_id, model: message.model };
    case "api_retry":
      return retry(message);
    case "status":
      return message.status === "compacting" ? { type: "progress", text: "compacting its context" } : undefined;
    case "compact_boundary":
      return { type: "compacted" };
    case "session_writes_lost":
      if (!message.lost.includes("transcript")) return undefined;
      return { type: "note", text: "The disk was full, so Claude Code could not store all of this conversation." };
  }
}

function retry({ error, error_status: status, retry_delay_ms, no_response, usage_limit }: Retry): WorkerEvent {
  const detail = status ? `HTTP ${status}` : no_response ? "the request timed out" : "cannot connect";
  const delayMs = Math.max(retry_delay_ms, (usage_limit?.resets_at ?? 0) * 1000 - Date.now());
  return { type: "retry", error: failure(error, status, detail), delayMs };
}

function failure(errorClass: string, status: number | null | undefined, detail: string): TandemError {
  const cause = CAUSES[errorClass] ?? kindOf(status, detail);
  return explain(CLAUDE, cause === "worker" && errorClass === "server_error" ? "overloaded" : cause, detail);
}

function toolEnd({ tool_use_id: id, is_error, content }: Block & { type: "tool_result" }): WorkerEvent {
  return {
    type: "tool_done",
    id,
    failed: is_error === true,
    output: typeof content === "string" ? content.slice(-2000) : "",
  };
}

function eventOf(block: Block): WorkerEvent | undefined {
  if (block.type === "text") return { type: "text", text: block.text };
  if (block.type !== "tool_use" || ["StructuredOutput", "AskUserQuestion"].includes(block.name)) return undefined;
  const { id, name } = block;
  const { command, file_path, url, pattern, query }: ToolInput = block.input ?? {};
  if (name === "Bash") return { type: "tool", id, action: "shell", text: `running ${command}` };
  if (name === "Edit" || name === "Write") return { type: "tool", id, action: "edit", text: `editing ${file_path}` };
  const text = file_path || url ? `reading ${file_path ?? url}` : `searching for ${pattern ?? query}`;
  return { type: "tool", id, action: "read", text };
}
