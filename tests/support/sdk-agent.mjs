// An agent built on the official ACP SDK, which rejects any message that breaks the protocol.
import { Readable, Writable } from "node:stream";
import * as acp from "@agentclientprotocol/sdk";

const OPTIONS = ["allow_always", "allow_once", "reject_once"].map((kind) => ({ optionId: kind, name: kind, kind }));
let cwd = "";
let loaded = false;

acp
  .agent({ name: "sdk-agent" })
  .onRequest("initialize", () => ({ protocolVersion: 1, agentCapabilities: { loadSession: true } }))
  .onRequest("session/new", ({ params }) => {
    cwd = params.cwd;
    return { sessionId: "one" };
  })
  .onRequest("session/load", ({ params }) => {
    [cwd, loaded] = [params.cwd, true];
    return {};
  })
  .onRequest("session/prompt", async ({ params: { sessionId }, client }) => {
    const calls = {
      inside: ["edit", `${cwd}/a`],
      outside: ["edit", "/elsewhere"],
      git: ["edit", `${cwd}/.git/config`],
      shell: ["execute"],
    };
    const answers = [];
    for (const [title, [kind, path]] of Object.entries(calls)) {
      const toolCall = { toolCallId: title, title, kind, locations: path ? [{ path }] : [] };
      const { outcome } = await client.request("session/request_permission", { sessionId, toolCall, options: OPTIONS });
      if (outcome.optionId === "allow_once") answers.push(title);
    }
    const text = `${loaded ? "loaded" : "new"}, allowed: ${answers.join(" ") || "nothing"}`;
    await client.notify("session/update", {
      sessionId,
      update: { sessionUpdate: "agent_message_chunk", content: { type: "text", text } },
    });
    return { stopReason: "end_turn" };
  })
  .connect(acp.ndJsonStream(Writable.toWeb(process.stdout), Readable.toWeb(process.stdin)));
