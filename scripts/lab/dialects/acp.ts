import { randomUUID } from "node:crypto";
import { type Action, type Body, type Dialect, type Turn, textOf } from "../script.ts";

/** Google's generateContent API, as Gemini CLI uses it. */
export const gemini: Dialect = {
  agent: "gemini",
  path: /:streamGenerateContent/,
  read: (body) => ({
    system: textOf(body.systemInstruction?.parts),
    turns: body.contents.flatMap(({ role, parts }: Body) =>
      parts.flatMap((part: Body): Turn[] => {
        if (part.functionResponse) return [{ role: "tool", text: JSON.stringify(part.functionResponse.response) }];
        return part.text ? [{ role: role === "model" ? "assistant" : "user", text: part.text }] : [];
      }),
    ),
    tools: (body.tools ?? []).flatMap((tool: Body) => tool.functionDeclarations ?? []).map((tool: Body) => tool.name),
  }),
  stream(action) {
    const step = stepFor(action, "run_shell_command");
    const part = "text" in step ? step : { functionCall: { name: step.name, args: step.input } };
    const usageMetadata = { promptTokenCount: 100, candidatesTokenCount: 20, totalTokenCount: 120 };
    return [{ candidates: [{ content: { role: "model", parts: [part] }, finishReason: "STOP" }], usageMetadata }];
  },
};

/** OpenAI's Chat Completions API, as OpenCode uses it. */
export const chat: Dialect = {
  agent: "opencode",
  path: /\/chat\/completions$/,
  read: (body) => ({
    system: "",
    turns: body.messages
      .filter((message: Body) => !message.tool_calls)
      .map(({ role, content }: Body) => ({ role, text: textOf(content) })),
    tools: (body.tools ?? []).map((tool: Body) => tool.function.name),
  }),
  stream(action) {
    const step = stepFor(action, "bash");
    const delta =
      "text" in step
        ? { content: step.text }
        : {
            tool_calls: [
              { index: 0, id: randomUUID(), function: { name: step.name, arguments: JSON.stringify(step.input) } },
            ],
          };
    const usage = { prompt_tokens: 100, completion_tokens: 20, total_tokens: 120 };
    return [
      { choices: [{ index: 0, delta: { role: "assistant", ...delta } }] },
      { choices: [{ index: 0, delta: {}, finish_reason: "text" in step ? "stop" : "tool_calls" }], usage },
    ];
  },
};

function stepFor(action: Action, shellTool: string): { text: string } | { name: string; input: object } {
  if ("text" in action) return action;
  if ("json" in action) return { text: JSON.stringify(action.json) };
  if ("shell" in action) return { name: shellTool, input: { command: action.shell, description: "scripted" } };
  return { name: "tool" in action ? action.tool : action.tandem, input: action.input };
}
