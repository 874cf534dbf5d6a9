import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { chat, gemini } from "./dialects/acp.ts";
import { messages } from "./dialects/messages.ts";
import { responses } from "./dialects/responses.ts";
import type { Dialect, ModelRequest, Script } from "./script.ts";

export interface ScriptedModel {
  url: string;
  /** Every request that the script was asked about, in order. */
  requests: ModelRequest[];
  script: Script;
  close(): Promise<void>;
}

const DIALECTS: Dialect[] = [responses, messages, gemini, chat];

/** A loopback server that speaks the model APIs of all four agents, and answers from a script. */
export async function startModel(script: Script): Promise<ScriptedModel> {
  const server = createServer((incoming, response) => {
    serve(model, incoming, response).catch((error: Error) => {
      console.error("The model's script threw:", error);
      response.destroy();
    });
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const model: ScriptedModel = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests: [],
    script,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
  return model;
}

async function serve(model: ScriptedModel, incoming: IncomingMessage, response: ServerResponse): Promise<void> {
  const chunks: Buffer[] = [];
  for await (const chunk of incoming) chunks.push(chunk);
  const dialect = DIALECTS.find(({ path }) => path.test(incoming.url ?? ""));
  if (incoming.method !== "POST" || !dialect) return void response.writeHead(404).end("{}");

  const body = JSON.parse(Buffer.concat(chunks).toString());
  const request = describe(dialect, body, incoming);
  // Agents also ask for titles and the like. Such requests offer no tools and are not steps of a script.
  const isAside = request.tools.length === 0;
  if (!isAside) model.requests.push(request);
  const reply = isAside ? { text: "aside" } : await model.script(request);

  if ("status" in reply) {
    response.writeHead(reply.status, { "content-type": "application/json", ...reply.headers });
    return void response.end(JSON.stringify({ type: "error", error: reply.error }));
  }
  response.writeHead(200, { "content-type": "text/event-stream" });
  for (const event of dialect.stream(reply, request)) {
    response.write(`${"type" in event ? `event: ${event.type}\n` : ""}data: ${JSON.stringify(event)}\n\n`);
  }
  if ("ending" in reply && reply.ending === "dropped") setTimeout(() => response.destroy(), 500);
  else response.end();
}

function describe(dialect: Dialect, body: ModelRequest["body"], incoming: IncomingMessage): ModelRequest {
  const { system, turns, tools } = dialect.read(body);
  const lastAnswer = turns.findLastIndex((turn) => turn.role === "assistant");
  const current = turns.slice(lastAnswer + 1);
  const textsOf = (role: string) => current.filter((turn) => turn.role === role).map((turn) => turn.text);
  return {
    agent: dialect.agent,
    model: body.model ?? "",
    text: [system, ...turns.map((turn) => turn.text)].join("\n"),
    prompt: textsOf("user").join("\n"),
    outputs: textsOf("tool"),
    tools,
    headers: incoming.headers,
    body,
  };
}
