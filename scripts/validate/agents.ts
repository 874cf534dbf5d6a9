import { basename } from "node:path";
import { parseAgent } from "../../src/agents/definition.ts";
import { toToml } from "../../src/agents/toml.ts";
import type { Tree } from "./tree.ts";

export async function checkAgents(tree: Tree): Promise<void> {
  await tree.each(tree.list("agents/*.md"), async (file) => {
    const agent = await parseAgent(tree.read(file), file);
    if (agent.name !== basename(file, ".md")) tree.report(file, ["name"], "the name must be that of the file.");
    if (!agent.description.includes("host's own model")) {
      tree.report(
        file,
        ["description"],
        "the description must say that as a subagent it runs on the host's own model.",
      );
    }
    // What the build is about to write must load, by the rules for any TOML agent.
    await parseAgent(toToml(agent), `agents/codex/${agent.name}.toml`);
  });
  for (const file of tree.list("agents/codex/*")) {
    if (!tree.has(`agents/${basename(file, ".toml")}.md`)) {
      tree.report(file, 1, "no Markdown agent generates this file.");
    }
  }
}
