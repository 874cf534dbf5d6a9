import type { TandemError } from "../../system/errors.ts";
import type { Wire } from "../../system/processes/json-rpc.ts";
import { type Cause, explain, kindOf } from "../failures.ts";
import type { DriverContext, WorkerEvent } from "../worker.ts";

const CLAUDE = { title: "Claude Code", signIn: "Run `claude auth login`" };

const KINDS: Record<string, Cause> = {
  authentication_failed: "auth",
  billing_error: "quota",
  rate_limit: "rate_limit",
  model_not_found: "model",
};

/** Turns Claude Code's stream into worker events. `more` says that another result will follow. */
export function claudeEvents(context: DriverContext): (message: Wire, more: boolean) => void {
  const usage = { input_tokens: 0, output_tokens: 0, cost_usd: null };
  // An API error ends with the subtype "success". Its class comes in the message before.
  let errorClass = "";

  function result(message: Wire, more: boolean): void {
    const {
      input_tokens = 0,
      cache_read_input_tokens = 0,
      cache_creation_input_tokens = 0,
      output_tokens = 0,
    } = message.usage ?? {};
    usage.input_tokens += input_tokens + cache_read_input_tokens + cache_creation_input_tokens;
    usage.output_tokens += output_tokens;
    usage.cost_usd = message.total_cost_usd ?? null;
    context.emit({ type: "usage", usage: { ...usage } });

    const detail = message.result ?? message.errors?.join(" ") ?? message.subtype;
    if (message.subtype === "error_max_structured_output_retries") context.emit({ type: "answer", text: "" });
    else if (message.is_error) context.fail(failure(errorClass, message.api_error_status, detail));
    else if (!more) {
      context.emit({
        type: "answer",
        text: message.structured_output ? JSON.stringify(message.structured_output) : (message.result ?? ""),
      });
    }
  }

  return (message, more) => {
    const blocks: Wire[] = Array.isArray(message.message?.content) ? message.message.content : [];
    if (message.subtype === "init") context.emit({ type: "session", id: message.session_id, model: message.model });
    else if (message.subtype === "api_retry") {
      const { error, error_status: status, retry_delay_ms: delayMs = 0 } = message;
      context.emit({
        type: "retry",
        error: failure(error, status, status ? `HTTP ${status}` : "cannot connect"),
        delayMs,
      });
    } else if (message.type === "stream_event") context.emit({ type: "alive" });
    else if (message.type === "result") result(message, more);
    else if (message.error) errorClass = message.error;
    else for (const event of blocks.flatMap((block) => eventOf(block, message.type) ?? [])) context.emit(event);
  };
}

function failure(errorClass: string, status: number | null, detail: string): TandemError {
  return explain(CLAUDE, KINDS[errorClass] ?? kindOf(status, detail), detail);
}

function eventOf(block: Wire, role: string): WorkerEvent | undefined {
  if (block.type === "text" && role === "assistant") return { type: "text", text: block.text };
  if (block.type === "tool_result") {
    const output = typeof block.content === "string" ? block.content.slice(-2000) : "";
    return { type: "tool_done", id: block.tool_use_id, failed: block.is_error === true, output };
  }
  if (block.type !== "tool_use" || ["StructuredOutput", "AskUserQuestion"].includes(block.name)) return undefined;
  const { id, name, input = {} } = block;
  if (name === "Bash") return { type: "tool", id, action: "shell", text: `running ${input.command}` };
  if (name === "Edit" || name === "Write") {
    return { type: "tool", id, action: "edit", text: `editing ${input.file_path}` };
  }
  const text =
    input.file_path || input.url
      ? `reading ${input.file_path ?? input.url}`
      : `searching for ${input.pattern ?? input.query}`;
  return { type: "tool", id, action: "read", text };
}
