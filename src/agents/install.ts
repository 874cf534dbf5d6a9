import { lstatSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { attempt } from "../system/errors.ts";
import { codexHome } from "../system/files/paths.ts";
import { writeAtomic } from "../system/files/storage.ts";
import { digest } from "../system/ids.ts";
import { builtInAgents } from "./catalog.ts";
import { toToml } from "./toml.ts";

export interface Installed {
  path: string;
  /** `kept` is a file that the user wrote or changed. */
  outcome: "installed" | "current" | "kept";
}

/** Copies the built-in agents to where Codex loads them. Their names get a prefix, so that they shadow none of the user's. */
export function installAgents(): Installed[] {
  return builtInAgents().map((agent) => {
    const name = `tandem-${agent.name}`;
    const path = join(codexHome(), "agents", `${name}.toml`);
    const content = signed(toToml({ ...agent, name }));
    const stats = attempt(() => lstatSync(path));
    const existing = stats?.isFile() ? readFileSync(path, "utf8") : "";
    if (existing === content) return { path, outcome: "current" };
    if (stats && existing !== signed(existing.slice(existing.indexOf("\n") + 1))) return { path, outcome: "kept" };
    writeAtomic(path, content);
    return { path, outcome: "installed" };
  });
}

/** The first line holds a digest of the rest, so the file itself shows whether anyone has edited it. */
function signed(body: string): string {
  return `# Installed by Tandem, which will leave this file alone once you change it. ${digest(body)}\n${body}`;
}
