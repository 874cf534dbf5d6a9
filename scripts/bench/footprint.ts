import { existsSync } from "node:fs";
import { join } from "node:path";
import { getEncoding } from "js-tiktoken";
import { sleep } from "../../src/system/time.ts";
import { host, installPlugin } from "../lab/install.ts";
import type { Lab } from "../lab/lab.ts";
import { startServer } from "./latency.ts";
import { megabytes, type Row, residentMegabytes } from "./measure.ts";

/** A real CLI cuts tool output short and cannot be made to print this much, so a stand-in speaks Claude Code's protocol. */
const FLOOD = `const { writeFileSync, existsSync } = require("fs");
const say = (message) => new Promise((done) => process.stdout.write(JSON.stringify(message) + "\\n", done));
const settings = { effective: {}, sources: [{ source: "flagSettings", settings: {} }] };
require("readline").createInterface(process.stdin).on("line", (line) => {
  const { type, request_id } = JSON.parse(line);
  if (type === "user") flood();
  else say({ type: "control_response", response: { request_id, response: settings } });
});
async function flood() {
  await say({ type: "system", subtype: "init", session_id: "flood", model: "stand-in" });
  for (let id = 0; id < 10000; id++) {
    await say({ type: "assistant", message: { model: "stand-in", content: [{ type: "tool_use", id, name: "Bash", input: { command: "step " + id } }] } });
    await say({ type: "user", message: { content: [{ type: "tool_result", tool_use_id: id, content: "x".repeat(10000) }] } });
  }
  writeFileSync("flooded", "");
  while (!existsSync("measured")) await new Promise((done) => setTimeout(done, 100));
  await say({ type: "result", result: "done" });
}`;

export async function memory(lab: Lab): Promise<Row[]> {
  const { peer, pid } = await startServer(lab);
  const rows = [megabytes("an idle MCP server", residentMegabytes(pid), 60)];
  const supervisorOnce = async (isReady: () => boolean): Promise<number> => {
    while (!isReady()) await sleep(100);
    await sleep(500);
    return residentMegabytes((await lab.json(["status"])).jobs[0].pid);
  };

  lab.model.script = () => new Promise(() => {});
  const { id } = await lab.json(["ask", "--background", "q"]);
  rows.push(megabytes("a supervisor", await supervisorOnce(() => lab.model.requests.length > 0), 60));
  await lab.tandem(["cancel", id]);

  lab.write({ "flood.cjs": FLOOD }, lab.root);
  lab.settings({ workers: { claude: { command: [process.execPath, join(lab.root, "flood.cjs")] } } });
  const call = peer.request<{ isError: boolean }>("tools/call", {
    name: "ask",
    arguments: { prompt: "q", with: "claude" },
    _meta: { progressToken: 1 },
  });
  rows.push(
    megabytes(
      "a supervisor after 100 MB of worker output",
      await supervisorOnce(() => existsSync(join(lab.repo, "flooded"))),
      60,
    ),
  );
  lab.write({ measured: "" });
  if ((await call).isError) throw new Error("The flooding job failed.");
  return [...rows, megabytes("the MCP server after that job", residentMegabytes(pid), 60)];
}

/** The growth of a conversation's first request when the plugin is installed. */
export async function context(lab: Lab): Promise<Row[]> {
  const encoding = getEncoding("o200k_base");
  lab.model.script = () => ({ text: "Hello." });
  const rows: Row[] = [];
  for (const [name, command] of Object.entries({
    codex: ["codex", "exec", "hello"],
    claude: ["claude", "-p", "hello"],
  })) {
    const tokens = async (): Promise<number> => {
      await host(lab, ...command);
      const { text, body } = lab.model.requests.at(-1) ?? { text: "", body: {} };
      const tools = [
        ...(body.tools ?? []),
        ...(body.input ?? []).flatMap((item: { tools?: object[] }) => item.tools ?? []),
      ];
      return encoding.encode(text + JSON.stringify(tools)).length;
    };
    const without = await tokens();
    await installPlugin(lab, name);
    rows.push({
      what: `text added to every conversation, ${name}`,
      measured: "",
      value: (await tokens()) - without,
      target: 600,
      unit: " tokens",
    });
  }
  return rows;
}
