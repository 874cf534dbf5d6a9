import { randomUUID } from "node:crypto";
import { type Action, type Body, type Dialect, type ModelRequest, type Turn, textOf } from "../script.ts";

/** OpenAI's Responses API, as Codex uses it. */
export const responses: Dialect = {
  agent: "codex",
  path: /\/responses$/,
  read(body) {
    const offered = [...(body.tools ?? []), ...body.input.flatMap((item: Body) => item.tools ?? [])];
    return {
      system: body.instructions ?? "",
      turns: body.input.flatMap((item: Body): Turn[] => {
        if (item.type?.endsWith("call_output")) return [{ role: "tool", text: textOf(item.output) }];
        if (!item.content) return [];
        return [{ role: item.role === "developer" ? "system" : item.role, text: textOf(item.content) }];
      }),
      tools: offered.flatMap((tool: Body) => tool.tools ?? [tool]).map((tool: Body) => tool.name ?? tool.type),
    };
  },
  stream(action, request) {
    const id = randomUUID();
    const usage = { input_tokens: 100, output_tokens: 20, total_tokens: 120 };
    return [
      { type: "response.created", response: { id } },
      { type: "response.output_item.done", item: { id, ...itemFor(action, request) } },
      { type: "response.completed", response: { id, usage } },
    ];
  },
};

function itemFor(action: Action, request: ModelRequest): object {
  if ("text" in action || "json" in action) {
    const text = "text" in action ? action.text : JSON.stringify(action.json);
    return { type: "message", role: "assistant", content: [{ type: "output_text", text }] };
  }
  if ("tool" in action) return functionCall(action.tool, action.input);
  // Codex's default model has one tool, which runs JavaScript that calls the others.
  const codeMode = request.tools.includes("exec");
  if ("tandem" in action) {
    return codeMode
      ? script(
          `for (const part of (await tools.mcp__tandem__${action.tandem}(${JSON.stringify(action.input)})).content) text(part.text)`,
        )
      : { ...functionCall(action.tandem, action.input), namespace: "mcp__tandem" };
  }
  const input = {
    cmd: action.shell,
    login: false,
    yield_time_ms: 30_000,
    ...(action.escalate && { sandbox_permissions: "require_escalated", justification: "scripted" }),
  };
  return codeMode
    ? script(`text(await tools.exec_command(${JSON.stringify(input)}))`)
    : functionCall("exec_command", input);
}

function functionCall(name: string, input: object): object {
  return { type: "function_call", call_id: randomUUID(), name, arguments: JSON.stringify(input) };
}

function script(code: string): object {
  return {
    type: "custom_tool_call",
    call_id: randomUUID(),
    name: "exec",
    input: `// @exec: {"yield_time_ms":120000}\n${code}`,
  };
}
