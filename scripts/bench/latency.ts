import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { connect, type Peer } from "../../src/system/processes/json-rpc.ts";
import type { Lab } from "../lab/lab.ts";
import { BUGGY_CART, FINDING } from "../lab/sample.ts";
import { ENTRY } from "../lab/tools.ts";
import { paired, type Row, succeeding, type Trial } from "./measure.ts";

export const bareNode =
  (lab: Lab): Trial =>
  () =>
    succeeding(lab.run([process.execPath, "-e", "0"]));

export async function startServer(lab: Lab): Promise<{ peer: Peer; pid: number }> {
  const server = lab.start([process.execPath, ENTRY, "mcp"], { input: null });
  lab.beforeClose.push(() => server.kill());
  const peer = connect(server.stdout, server.stdin, { request: () => undefined, notification: () => {} });
  await peer.request("initialize", { protocolVersion: "2025-11-25", clientInfo: { name: "bench" } });
  await peer.request("tools/list", {});
  return { peer, pid: server.pid as number };
}

export async function reviews(lab: Lab): Promise<Row[]> {
  lab.write({ "cart.js": BUGGY_CART });
  const answer = { summary: "One defect.", findings: [FINDING] };
  lab.model.script = () => ({ json: answer });
  const input = `Review this change:\n${lab.git("diff")}`;
  const { peer } = await startServer(lab);
  const rows: Row[] = [];
  const WITH_RULES = "codex with saved allow rules";
  for (const name of ["claude", "codex", WITH_RULES]) {
    const command = name === "claude" ? ["claude", "-p"] : ["codex", "exec", "-"];
    const worker = command[0] as string;
    if (name === WITH_RULES) {
      lab.write({ ".codex/rules/default.rules": 'prefix_rule(pattern=["ls"], decision="allow")\n' }, lab.home);
    }
    const bare: Trial = () => succeeding(lab.run(command, { input }));
    const overMcp: Trial = async () => {
      const { isError, content } = await peer.request<{ isError: boolean; content: [{ text: string }] }>("tools/call", {
        name: "review",
        arguments: { with: worker },
      });
      if (isError) throw new Error(content[0].text);
    };
    rows.push(
      await paired(`a small review from the CLI, ${name}`, 1.6, 15, bare, () =>
        succeeding(lab.tandem(["review", "--with", worker])),
      ),
    );
    rows.push(await paired(`the same through a running MCP server, ${name}`, 1.3, 15, bare, overMcp));
  }
  return rows;
}

export async function quickCommands(lab: Lab): Promise<Row[]> {
  const input = JSON.stringify({ hook_event_name: "Stop", session_id: "s", cwd: lab.repo });
  const status: Trial = () => succeeding(lab.tandem(["status"]));
  const { id } = await lab.json(["review"]);
  const rows = [
    await paired("a hook with nothing to do", 1.5, 41, bareNode(lab), () =>
      succeeding(lab.tandem(["hook", "--host", "claude"], { input })),
    ),
    await paired("`status`", 1.8, 41, bareNode(lab), status),
  ];
  for (let copy = 1; copy < 1000; copy++) {
    const [from, name] = [join(lab.state, "jobs", id), `review-${String(copy).padStart(6, "0")}`];
    cpSync(from, join(from, "..", name), { recursive: true });
    writeFileSync(join(from, "..", name, "end.json"), readFileSync(join(from, "end.json"), "utf8").replace(id, name));
  }
  return [...rows, await paired("`status` with 1,000 stored jobs", 3, 41, bareNode(lab), status)];
}
