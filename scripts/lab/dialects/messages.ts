import { randomUUID } from "node:crypto";
import { type Action, type Body, type Dialect, type ModelRequest, type Turn, textOf } from "../script.ts";

/** Anthropic's Messages API, as Claude Code uses it. */
export const messages: Dialect = {
  agent: "claude",
  path: /\/v1\/messages(\?|$)/,
  read: (body) => ({
    system: textOf(body.system),
    turns: body.messages.flatMap(turnsOf),
    tools: (body.tools ?? []).map((tool: Body) => tool.name),
  }),
  stream(action, request) {
    const call = callFor(action, request);
    const text = "text" in action ? action.text : "json" in action ? JSON.stringify(action.json) : "";
    const [block, delta] = call
      ? [
          { type: "tool_use", id: `toolu_${randomUUID().replaceAll("-", "")}`, name: call.name, input: {} },
          { type: "input_json_delta", partial_json: JSON.stringify(call.input) },
        ]
      : [
          { type: "text", text: "" },
          { type: "text_delta", text },
        ];
    const usage = { input_tokens: 100, output_tokens: 20 };
    const message = {
      id: `msg_${randomUUID()}`,
      type: "message",
      role: "assistant",
      model: request.model,
      content: [],
      usage,
    };
    const ending = ("ending" in action && action.ending) || (call ? "tool_use" : "end_turn");
    const details = ending === "refusal" ? { stop_details: { type: "refusal", category: "cyber" } } : {};
    const events = [
      { type: "message_start", message },
      { type: "content_block_start", index: 0, content_block: block },
      { type: "content_block_delta", index: 0, delta },
      { type: "content_block_stop", index: 0 },
      { type: "message_delta", delta: { stop_reason: ending, ...details }, usage },
      { type: "message_stop" },
    ];
    return ending === "dropped" ? events.slice(0, -2) : events;
  },
};

function turnsOf({ role, content }: Body): Turn[] {
  if (typeof content === "string") return [{ role, text: content }];
  return content.flatMap((block: Body): Turn[] => {
    if (block.type === "tool_result") return [{ role: "tool", text: textOf(block.content) }];
    if (block.name === "StructuredOutput") return [{ role, text: JSON.stringify(block.input) }];
    return block.type === "text" ? [{ role, text: block.text }] : [];
  });
}

function callFor(action: Action, request: ModelRequest): { name: string; input: unknown } | undefined {
  if ("tool" in action) return { name: action.tool, input: action.input };
  if ("tandem" in action) return { name: `mcp__plugin_tandem_tandem__${action.tandem}`, input: action.input };
  if ("shell" in action) {
    return {
      name: "Bash",
      input: { command: action.shell, ...(action.escalate && { dangerouslyDisableSandbox: true }) },
    };
  }
  if ("json" in action && request.tools.includes("StructuredOutput")) {
    return { name: "StructuredOutput", input: action.json };
  }
  return undefined;
}
