import type { FileError } from "../../src/system/parsing/user-files.ts";
import { checkAgents } from "./agents.ts";
import { checkHooks } from "./hooks.ts";
import { checkLinks } from "./links.ts";
import { checkManifests } from "./manifests.ts";
import { checkSkills } from "./skills.ts";
import { Tree } from "./tree.ts";

/** Every fault in the plugin's hand-written files, each with its file, line and cause. */
export async function validatePlugin(root: string): Promise<FileError[]> {
  const tree = new Tree(root);
  for (const check of [checkSkills, checkAgents, checkManifests, checkHooks]) await check(tree);
  await checkLinks(tree, ["docs/commands.md", "docs/config.schema.json"]);
  return tree.faults;
}
