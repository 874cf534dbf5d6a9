import { execFileSync } from "node:child_process";
import { appendFileSync, cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import type { Lab } from "./lab.ts";
import { ROOT } from "./tools.ts";

/** Both hosts refuse `file://`, so the lab's git is told that this address means a local repository. */
export const PLUGIN_URL = "https://git.example.invalid/tandem.git";

/** Commits the project's files, as they stand in the working tree, to a repository in the lab. Returns its path. */
export function publish(lab: Lab): string {
  const origin = join(lab.root, "origin");
  const files = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    cwd: ROOT,
    encoding: "utf8",
  });
  for (const file of files.split("\0")) {
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(origin, file));
  }
  lab.git("-C", origin, "init", "--quiet", "--initial-branch=main");
  lab.git("-C", origin, "add", "--all");
  lab.git("-C", origin, "commit", "--quiet", "--message", "Tandem");
  appendFileSync(join(lab.home, ".gitconfig"), `[url "file://${origin}"]\ninsteadOf = ${PLUGIN_URL}\n`);
  return origin;
}

/** Runs a host's command, and throws if it fails. */
export async function host(lab: Lab, ...command: string[]): Promise<string> {
  const { code, stdout, stderr } = await lab.run(command);
  if (code !== 0) throw new Error(`${command.join(" ")} exited with ${code}:\n${stdout}${stderr}`);
  return stdout;
}

/** Installs the plugin with the commands that the README gives. */
export async function installPlugin(lab: Lab, name: string, source = PLUGIN_URL): Promise<void> {
  if (source === PLUGIN_URL && !existsSync(join(lab.root, "origin"))) publish(lab);
  await host(lab, name, "plugin", "marketplace", "add", source);
  await host(lab, name, "plugin", name === "codex" ? "add" : "install", "tandem@tandem");
}

/** What Codex saves when the user picks "Always allow" for these tools. */
export function approveInCodex(lab: Lab, ...tools: string[]): void {
  const lines = tools.map(
    (tool) => `\n[plugins."tandem@tandem".mcp_servers.tandem.tools.${tool}]\napproval_mode = "approve"\n`,
  );
  appendFileSync(join(lab.home, ".codex", "config.toml"), lines.join(""));
}
