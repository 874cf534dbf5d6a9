import { parseAgent } from "../../src/agents/definition.ts";
import { toToml } from "../../src/agents/toml.ts";
import { FORWARDED_VARIABLES } from "../../src/contract/environment.ts";
import { SETTINGS_SCHEMA } from "../../src/contract/settings.ts";
import { Tree } from "../validate/tree.ts";
import { bundle } from "./bundle.ts";
import { commandsPage, settingsTable } from "./reference.ts";

/** The content of every file that the build writes, whole or in part. */
export async function buildOutputs(root: string): Promise<Record<string, string>> {
  const tree = new Tree(root);
  const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;
  const agents = await Promise.all(tree.list("agents/*.md").map((file) => parseAgent(tree.read(file), file)));
  const marketplace = JSON.parse(tree.read("marketplace.json"));
  const withSource = (source: unknown): object[] =>
    marketplace.plugins.map((plugin: object) => ({ ...plugin, source }));
  const codexManifest = JSON.parse(tree.read(".codex-plugin/plugin.json"));
  codexManifest.mcpServers.tandem.env_vars = FORWARDED_VARIABLES;

  return {
    ...(await bundle(root, agents)),
    ".claude-plugin/marketplace.json": json({ ...marketplace, plugins: withSource("./") }),
    // This form makes Codex copy tracked files only, so a local install leaves node_modules behind.
    ".agents/plugins/marketplace.json": json({
      name: marketplace.name,
      plugins: withSource({ source: "url", url: "./" }),
    }),
    ".codex-plugin/plugin.json": json(codexManifest),
    ...Object.fromEntries(agents.map((agent) => [`agents/codex/${agent.name}.toml`, toToml(agent)])),
    "docs/commands.md": commandsPage(),
    "docs/config.schema.json": json({
      $schema: "http://json-schema.org/draft-07/schema#",
      title: "Tandem's settings",
      ...SETTINGS_SCHEMA,
    }),
    "docs/settings.md": tree
      .read("docs/settings.md")
      .replace(
        /(<!-- generated: settings -->\n).*?(<!-- end -->)/s,
        (_, start, end) => `${start}${settingsTable(SETTINGS_SCHEMA)}\n${end}`,
      ),
  };
}
