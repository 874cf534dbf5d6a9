import { appendFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { binOf } from "../../scripts/lab/tools.ts";
import { connect } from "../../src/system/processes/json-rpc.ts";
import { ENTRY } from "./index.ts";

/** The kits with the newest and the oldest Codex that Tandem supports. */
export const KITS = ["hosts", "oldest"];

export function useKit(lab, kit) {
  lab.env.PATH = `${binOf(kit)}${delimiter}${lab.env.PATH}`;
}

/** Adds top-level keys and tables to the user's config.toml. */
export function configure(lab, keys, tables = "") {
  lab.write({ ".codex/config.toml": `${keys}\n${lab.read(".codex/config.toml", lab.home)}` }, lab.home);
  appendFileSync(join(lab.home, ".codex/config.toml"), `\n${tables}\n`);
}

/** All that the model's tools have returned in the last turn. */
export const heard = (lab) => lab.model.requests.at(-1).outputs.join("\n");

/** Runs Tandem in a mount namespace whose /etc has these requirements. The machine's own /etc is not touched. */
export async function underPolicy(lab, requirements, args) {
  lab.write({ "etc/codex/requirements.toml": requirements }, lab.root);
  const script = `cp -an /etc/passwd /etc/group /etc/hosts /etc/alternatives /etc/ld.so.cache "$0"
    mount --bind "$0" /etc && exec "$@"`;
  const namespace = ["unshare", "--mount", ...(process.getuid() === 0 ? [] : ["--map-root-user"])];
  const tandem = [process.execPath, ENTRY, "--json", ...args];
  return JSON.parse((await lab.run([...namespace, "sh", "-c", script, join(lab.root, "etc"), ...tandem])).stdout);
}

/** Drives the real app-server as one of Codex's own interfaces would. */
export async function withAppServer(lab, use) {
  const child = lab.start(["codex", "app-server"], { input: null });
  let endTurn = () => {};
  const { request } = connect(child.stdout, child.stdin, {
    request: () => undefined,
    notification: (method) => method === "turn/completed" && endTurn(),
  });
  const say = async (threadId, text) => {
    const ended = new Promise((resolve) => (endTurn = resolve));
    const { turn } = await request("turn/start", { threadId, input: [{ type: "text", text }] });
    await ended;
    return turn.id;
  };
  try {
    await request("initialize", { clientInfo: { name: "lab", version: "1" }, capabilities: { experimentalApi: true } });
    return await use(request, say);
  } finally {
    child.stdin.end();
    await child.ran;
  }
}
