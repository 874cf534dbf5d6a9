import { execFileSync } from "node:child_process";
import { delimiter, join } from "node:path";
import { binOf, ENTRY } from "../../../scripts/lab/tools.ts";

export const DONE = { text: "done" };
export const KITS = ["hosts", "oldest"];
export const useKit = (lab, kit) => (lab.env.PATH = [binOf(kit), lab.env.PATH].join(delimiter));
export const userSettings = (lab, settings) =>
  lab.write({ ".claude/settings.json": JSON.stringify(settings) }, lab.home);
export const claude = (lab, kind, flags = [], options = {}) =>
  lab.json([kind, "--with", "claude", ...flags, ...(kind === "review" ? [] : ["work"])], options);
export const outputs = (lab) => lab.model.requests.at(-1).outputs.join("\n");

/** Runs Tandem where /etc, and only its own, has these managed settings. */
export async function managed(lab, settings, args) {
  const etc = join(lab.root, "etc");
  lab.write({ "claude-code/managed-settings.json": JSON.stringify(settings) }, etc);
  execFileSync("sh", ["-c", 'cd /etc && cp -aL passwd group hosts ld.so.cache "$0" && cp -a alternatives "$0"', etc]);
  const wrap = ["bwrap", "--dev-bind", "/", "/", "--bind", etc, "/etc"];
  return JSON.parse((await lab.run([...wrap, process.execPath, ENTRY, "--json", ...args])).stdout);
}
