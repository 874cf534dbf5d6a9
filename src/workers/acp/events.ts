import { join, resolve } from "node:path";
import type {
  RequestPermissionRequest,
  RequestPermissionResponse,
  SessionNotification,
  SessionUpdate,
  ToolCallUpdate,
} from "@agentclientprotocol/sdk";
import { isWithin, realPath } from "../../system/files/paths.ts";
import type { Handlers } from "../../system/processes/json-rpc.ts";
import { askApproval } from "../requests.ts";
import type { DriverContext, RunSpec, WorkerEvent } from "../worker.ts";

interface AcpEvents extends Handlers {
  beginTurn(): void;
  /** The text since the last tool call. */
  endTurn(): string;
}

/** The updates that Tandem passes over. A new kind in the SDK does not compile until it is handled, or listed here. */
type Ignored =
  | `${"available_commands" | "current_mode" | "session_info" | "usage" | "subagent"}_update`
  | `${"user_message" | "session_message"}_chunk`
  | "session_message"
  | "notice";

const READING = ["read", "search", "think"];
const EDITING = ["edit", "delete", "move"];
const ALIVE: WorkerEvent = { type: "alive" };
const MAX_MESSAGE_CHARACTERS = 4_000_000;

/** Turns an ACP agent's updates and permission requests into worker events. */
export function acpEvents(
  spec: RunSpec,
  context: DriverContext,
  readThought?: (text: string) => WorkerEvent | undefined,
): AcpEvents {
  const calls = new Map<string, ToolCallUpdate>();
  // Loading a session replays its history as updates, which belong to no turn.
  let inTurn = false;
  let text = "";

  function takeText(): string {
    const message = text;
    text = "";
    if (message) context.emit({ type: "text", text: message });
    return message;
  }

  /** An update holds only what has changed, so this merges it into what is known of the call. */
  function follow(update: ToolCallUpdate): ToolCallUpdate {
    const id = update.toolCallId;
    const call = { ...calls.get(id), ...update };
    takeText();
    if (call.status === "completed" || call.status === "failed") {
      calls.delete(id);
      context.emit({ type: "tool_done", id, failed: call.status === "failed", output: "" });
    } else {
      const action = READING.includes(call.kind ?? "") ? "read" : EDITING.includes(call.kind ?? "") ? "edit" : "shell";
      if (calls.get(id)?.title !== call.title) context.emit({ type: "tool", id, action, text: call.title ?? action });
      calls.set(id, call);
    }
    return call;
  }

  async function isAllowed(call: ToolCallUpdate): Promise<boolean> {
    const kind = call.kind ?? "other";
    if (spec.access === "full" || READING.includes(kind) || (kind === "fetch" && spec.search)) return true;
    if (spec.access === "read") {
      context.emit({ type: "declined", text: commandOf(call) });
      return false;
    }
    if (kind === "execute" && spec.unsandboxed) return true;
    const paths = pathsOf(call).map((path) => realPath(resolve(spec.cwd, path)));
    const guarded = [join(spec.cwd, ".git"), ...(spec.guarded ?? [])];
    const isInside = (path: string): boolean =>
      isWithin(spec.cwd, path) && !guarded.some((folder) => isWithin(folder, path));
    if (EDITING.includes(kind) && paths.length > 0 && paths.every(isInside)) return true;
    return askApproval(context, EDITING.includes(kind) ? `edit ${paths.join(", ")}` : commandOf(call));
  }

  async function permission({ toolCall, options }: RequestPermissionRequest): Promise<RequestPermissionResponse> {
    const wanted = (await isAllowed(follow(toolCall))) ? "allow_once" : "reject_once";
    if (wanted === "reject_once") follow({ ...toolCall, status: "failed" });
    const option = options.find(({ kind }) => kind === wanted);
    return { outcome: option ? { outcome: "selected", optionId: option.optionId } : { outcome: "cancelled" } };
  }

  function eventOf(update: SessionUpdate): WorkerEvent | undefined {
    switch (update.sessionUpdate) {
      case "agent_thought_chunk": {
        // While a tool runs, a retry is the tool's own, such as that of a web page that does not load.
        const retry = update.content.type === "text" && calls.size === 0 && readThought?.(update.content.text);
        return retry || ALIVE;
      }
      case "agent_message_chunk":
        if (update.content.type === "text") text += update.content.text;
        if (text.length > MAX_MESSAGE_CHARACTERS) context.fail(new Error("one message was longer than 4 MB"));
        return ALIVE;
      case "tool_call":
      case "tool_call_update":
        follow(update);
        return ALIVE;
      case "plan":
      case "plan_update":
      case "plan_removed":
      case "compaction_summary_chunk":
        return ALIVE;
      case "compaction_update":
        if (update.status === "completed") return { type: "compacted" };
        return update.status === "in_progress" ? { type: "progress", text: "compacting its context" } : undefined;
      case "config_option_update": {
        const option = update.configOptions.find(({ category }) => category === "model");
        return option && { type: "model", model: String(option.currentValue) };
      }
      default:
        update.sessionUpdate satisfies Ignored;
    }
  }

  return {
    request: (method, params: RequestPermissionRequest) =>
      method === "session/request_permission" ? permission(params) : undefined,
    notification(method, { update }: SessionNotification) {
      const event = method === "session/update" && inTurn && eventOf(update);
      if (event) context.emit(event);
    },
    beginTurn() {
      inTurn = true;
    },
    endTurn() {
      inTurn = false;
      return takeText();
    },
  };
}

function commandOf({ rawInput, title, kind }: ToolCallUpdate): string {
  return (rawInput as { command?: string } | undefined)?.command ?? title ?? kind ?? "other";
}

function pathsOf({ locations, content }: ToolCallUpdate): string[] {
  const diffs = (content ?? []).filter((part) => part.type === "diff");
  return [...new Set([...(locations ?? []), ...diffs].map(({ path }) => path))];
}
