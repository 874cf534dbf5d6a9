import type { Handlers } from "../../system/processes/json-rpc.ts";
import { oneLine } from "../../system/text/format.ts";
import { explain, kindOf } from "../failures.ts";
import { askApproval, askUser } from "../requests.ts";
import type { DriverContext, WorkerEvent } from "../worker.ts";
import type { Item, Notification, ServerRequest } from "./protocol.ts";
import { CODEX, turnFailure } from "./server.ts";

/** Longer than the first steps of its own back-off. */
const LONG_WAIT_SECONDS = 5;

/** Turns the app-server's notifications and requests into worker events. Kinds that it does not know do no harm. */
export function codexEvents(context: DriverContext): Handlers {
  const edits = new Map<string, string>();
  const usage = { input_tokens: 0, output_tokens: 0, cost_usd: null };
  let turnId: string | undefined;
  let answer = "";

  function itemStarted(item: Item): void {
    const { id } = item;
    if (item.type === "commandExecution") {
      const actions = item.commandActions;
      const onlyReads = actions.length > 0 && actions.every((action) => action.type !== "unknown");
      const command = actions.length === 1 ? actions[0]?.command : item.command;
      context.emit({ type: "tool", id, action: onlyReads ? "read" : "shell", text: `running ${command}` });
    } else if (item.type === "fileChange") {
      edits.set(
        id,
        item.changes.map(({ path, kind }) => [path, kind.move_path].filter(Boolean).join(" to ")).join(", "),
      );
      context.emit({ type: "tool", id, action: "edit", text: `editing ${edits.get(id)}` });
    } else if (item.type === "webSearch") {
      context.emit({ type: "tool", id, action: "read", text: "searching the web" });
    } else if (item.type === "contextCompaction") {
      context.emit({ type: "progress", text: "compacting its context" });
    } else if (item.type !== "userMessage") {
      context.emit({ type: "alive" });
    }
  }

  function itemCompleted(item: Item): void {
    if (item.type === "contextCompaction") {
      context.emit({ type: "compacted" });
    } else if (["commandExecution", "fileChange", "webSearch"].includes(item.type)) {
      const output = item.aggregatedOutput?.slice(-2000) ?? "";
      context.emit({ type: "tool_done", id: item.id, failed: item.status === "failed", output });
    } else if (item.type === "agentMessage") {
      // A message sent aside is labelled as the final answer too.
      if (item.delivery !== "async" && !item.questions?.length) answer = item.text;
      context.emit({ type: item.questions?.length ? "question" : "text", text: item.text });
    }
  }

  function notification({ method, params }: Notification): void {
    if (/delta$/i.test(method)) context.emit({ type: "alive" });
    else if (method === "turn/started") [turnId, answer] = [params.turn.id, ""];
    else if (method === "item/started") itemStarted(params.item);
    else if (method === "item/completed") itemCompleted(params.item);
    else if (method === "model/rerouted") context.emit({ type: "model", model: params.toModel });
    else if (method === "error" && params.willRetry) context.emit({ type: "retry", error: turnFailure(params.error) });
    else if (method === "thread/tokenUsage/updated" && params.turnId === turnId) {
      // `total` would include what a resumed thread used before.
      usage.input_tokens += params.tokenUsage.last.inputTokens;
      usage.output_tokens += params.tokenUsage.last.outputTokens;
      context.emit({ type: "usage", usage: { ...usage } });
    } else if (method === "turn/completed") {
      if (params.turn.status === "completed") context.emit({ type: "answer", text: answer });
      else context.fail(turnFailure(params.turn.error ?? { message: `the turn was ${params.turn.status}` }));
    }
  }

  const decision = async (text: string): Promise<object> => ({
    decision: (await askApproval(context, text)) ? "accept" : "decline",
  });

  async function request({ method, params }: ServerRequest): Promise<object | undefined> {
    switch (method) {
      case "item/commandExecution/requestApproval":
        return decision(params.command ?? `network access to ${params.networkApprovalContext?.host}`);
      case "item/fileChange/requestApproval":
        return decision(`edit ${edits.get(params.itemId) ?? params.grantRoot}`);
      case "item/permissions/requestApproval": {
        const granted = await askApproval(context, `permissions ${JSON.stringify(params.permissions)}`);
        return { permissions: granted ? params.permissions : {}, scope: "turn" };
      }
      case "item/tool/requestUserInput": {
        const text = await askUser(context, params.questions);
        return { answers: Object.fromEntries(params.questions.map(({ id }) => [id, { answers: [text] }])) };
      }
      case "mcpServer/elicitation/request":
        return { action: "decline", content: null };
      default:
        return undefined;
    }
  }

  return {
    notification: (method, params) => notification({ method, params } as Notification),
    request: (method, params) => request({ method, params } as ServerRequest),
  };
}

/** Codex sends no event for a call that it refuses by itself, as under a rule that forbids it. It only logs the reason. */
export function refusalIn(line: string): string | undefined {
  const error = /tools::router: error=(.*)/.exec(oneLine(line))?.[1]?.replaceAll("\\", "") ?? "";
  const reason = (/Rejected\("(.*)"\)/.exec(error) ?? /^((?:patch rejected|approval policy is).*)/.exec(error))?.[1];
  // What Tandem has declined is listed already.
  return reason && !reason.endsWith("rejected by user") ? oneLine(reason, 300) : undefined;
}

/** A wait that the service has asked for. Codex's event for a retry does not say how long it is. */
export function longWaitIn(line: string): WorkerEvent | undefined {
  const [, seconds, status] = /responses_retry: .* delay=([\d.]+)s .*http_status_code=(\d+)/.exec(oneLine(line)) ?? [];
  if (!(Number(seconds) >= LONG_WAIT_SECONDS)) return undefined;
  const error = explain(CODEX, kindOf(Number(status), ""), `HTTP ${status}`);
  return { type: "retry", error, delayMs: Number(seconds) * 1000 };
}
