import type { Handlers, Wire } from "../../system/processes/json-rpc.ts";
import { askApproval, askUser } from "../requests.ts";
import type { DriverContext } from "../worker.ts";
import { turnFailure } from "./server.ts";

/** Turns the app-server's notifications and requests into worker events. */
export function codexEvents(context: DriverContext, onWarning: () => void): Handlers {
  const edits = new Map<string, string>();
  const usage = { input_tokens: 0, output_tokens: 0, cost_usd: null };
  let turnId: string | undefined;
  let answer = "";

  function itemStarted({ type, id, ...item }: Wire): void {
    if (type === "commandExecution") {
      const actions: Wire[] = item.commandActions ?? [];
      const onlyReads = actions.length > 0 && actions.every((action) => action.type !== "unknown");
      const command = actions.length === 1 ? actions[0].command : item.command;
      context.emit({ type: "tool", id, action: onlyReads ? "read" : "shell", text: `running ${command}` });
    } else if (type === "fileChange") {
      edits.set(
        id,
        item.changes
          .map((change: Wire) => [change.path, change.kind?.move_path].filter(Boolean).join(" to "))
          .join(", "),
      );
      context.emit({ type: "tool", id, action: "edit", text: `editing ${edits.get(id)}` });
    } else if (type === "webSearch") {
      context.emit({ type: "tool", id, action: "read", text: "searching the web" });
    } else if (type !== "userMessage") {
      context.emit({ type: "alive" });
    }
  }

  function itemCompleted({ type, id, ...item }: Wire): void {
    if (type !== "agentMessage") {
      if (!["commandExecution", "fileChange", "webSearch"].includes(type)) return;
      context.emit({
        type: "tool_done",
        id,
        failed: item.status === "failed",
        output: item.aggregatedOutput?.slice(-2000) ?? "",
      });
    } else if (item.questions?.length) {
      context.emit({ type: "question", text: item.text });
    } else {
      // A message sent aside is labelled as the final answer too.
      if (item.delivery !== "async") answer = item.text;
      context.emit({ type: "text", text: item.text });
    }
  }

  function notification(method: string, params: Wire): void {
    if (method === "turn/started") [turnId, answer] = [params.turn.id, ""];
    else if (method === "configWarning") onWarning();
    else if (method === "item/started") itemStarted(params.item);
    else if (method === "item/completed") itemCompleted(params.item);
    else if (/delta$/i.test(method)) context.emit({ type: "alive" });
    else if (method === "error" && params.willRetry) {
      context.emit({ type: "retry", error: turnFailure(params.error), delayMs: 0 });
    } else if (method === "thread/tokenUsage/updated" && params.turnId === turnId) {
      // `total` would include what a resumed thread used before.
      usage.input_tokens += params.tokenUsage.last.inputTokens ?? 0;
      usage.output_tokens += params.tokenUsage.last.outputTokens ?? 0;
      context.emit({ type: "usage", usage: { ...usage } });
    } else if (method === "turn/completed") {
      if (params.turn.status === "completed") context.emit({ type: "answer", text: answer });
      else context.fail(turnFailure(params.turn.error ?? { message: `the turn was ${params.turn.status}` }));
    }
  }

  const decision = async (text: string): Promise<object> => ({
    decision: (await askApproval(context, text)) ? "accept" : "decline",
  });

  async function request(method: string, params: Wire): Promise<object | undefined> {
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
        return { answers: Object.fromEntries(params.questions.map((item: Wire) => [item.id, { answers: [text] }])) };
      }
      case "mcpServer/elicitation/request":
        return { action: "decline", content: null };
      default:
        return undefined;
    }
  }

  return { notification, request };
}
