import { join, resolve } from "node:path";
import type {
  RequestPermissionRequest,
  RequestPermissionResponse,
  SessionNotification,
  TextContent,
  ToolCallUpdate,
} from "@agentclientprotocol/sdk";
import { isWithin, realPath } from "../../system/files/paths.ts";
import type { Handlers, Wire } from "../../system/processes/json-rpc.ts";
import { askApproval } from "../requests.ts";
import type { DriverContext, RunSpec, WorkerEvent } from "../worker.ts";

interface AcpEvents extends Handlers {
  beginTurn(): void;
  /** The text since the last tool call. */
  endTurn(): string;
}

const READING = ["read", "search", "think"];
const EDITING = ["edit", "delete", "move"];
const FROM_THE_MODEL = /^(agent_|tool_call|plan)/;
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
    if (spec.access === "read") return false;
    const paths = pathsOf(call).map((path) => realPath(resolve(spec.cwd, path)));
    const guarded = [join(spec.cwd, ".git"), ...(spec.guarded ?? [])];
    const isInside = (path: string): boolean =>
      isWithin(spec.cwd, path) && !guarded.some((folder) => isWithin(folder, path));
    if (EDITING.includes(kind) && paths.length > 0 && paths.every(isInside)) return true;
    const text = EDITING.includes(kind)
      ? `edit ${paths.join(", ")}`
      : ((call.rawInput as Wire)?.command ?? call.title ?? kind);
    return askApproval(context, text);
  }

  async function permission({ toolCall, options }: RequestPermissionRequest): Promise<RequestPermissionResponse> {
    const wanted = (await isAllowed(follow(toolCall))) ? "allow_once" : "reject_once";
    if (wanted === "reject_once") follow({ ...toolCall, status: "failed" });
    const option = options.find(({ kind }) => kind === wanted);
    return { outcome: option ? { outcome: "selected", optionId: option.optionId } : { outcome: "cancelled" } };
  }

  return {
    request: (method, params) => (method === "session/request_permission" ? permission(params) : undefined),
    notification(method, { update }: SessionNotification) {
      if (method !== "session/update" || !inTurn || !FROM_THE_MODEL.test(update.sessionUpdate)) return;
      const isThought = update.sessionUpdate === "agent_thought_chunk" && update.content.type === "text";
      // While a tool runs, a retry is the tool's own, such as that of a web page that does not load.
      const retry = isThought && calls.size === 0 && readThought?.((update.content as TextContent).text);
      if (retry) return context.emit(retry);

      if (update.sessionUpdate === "tool_call" || update.sessionUpdate === "tool_call_update") follow(update);
      else if (update.sessionUpdate === "agent_message_chunk" && update.content.type === "text") {
        text += update.content.text;
      }
      if (text.length > MAX_MESSAGE_CHARACTERS) context.fail(new Error("one message was longer than 4 MB"));
      context.emit({ type: "alive" });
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

function pathsOf({ locations, content }: ToolCallUpdate): string[] {
  const diffs = (content ?? []).filter((part) => part.type === "diff");
  return [...new Set([...(locations ?? []), ...diffs].map(({ path }) => path))];
}
