import { closed, type Schema } from "../../src/system/parsing/schema.ts";
import type { Tree } from "./tree.ts";

const TEXT: Schema = { type: "string" };
const TEXTS: Schema = { type: "array", items: TEXT };
const NAME: Schema = { enum: ["tandem"] };
const PERSON = closed({ name: TEXT }, ["name"]);
const all = (properties: Record<string, Schema>): Schema => closed(properties, Object.keys(properties));
const manifest = (own: Record<string, Schema>, server: Record<string, Schema>): Schema =>
  all({
    name: NAME,
    version: TEXT,
    description: TEXT,
    author: PERSON,
    license: TEXT,
    hooks: TEXT,
    ...own,
    mcpServers: all({ tandem: all({ command: TEXT, ...server }) }),
  });

const MANIFESTS: Record<string, Schema> = {
  ".claude-plugin/plugin.json": manifest({}, { args: TEXTS }),
  // Without `commands`, Codex would turn Claude Code's commands into skills. It expands no variable in a server's arguments.
  ".codex-plugin/plugin.json": manifest(
    { skills: TEXT, commands: TEXTS },
    {
      args: { type: "array", items: { type: "string", pattern: "^[^$]*$", examples: ["./dist/tandem.mjs"] } },
      cwd: { enum: ["."] },
      tool_timeout_sec: { type: "integer", minimum: 1800 },
      env_vars: TEXTS,
    },
  ),
};

const MARKETPLACE = all({
  name: NAME,
  description: TEXT,
  owner: PERSON,
  plugins: { type: "array", minItems: 1, items: all({ name: NAME, description: TEXT, category: TEXT }) },
});

/** Files whose mere presence changes what a host does. */
const FORBIDDEN = {
  "package-lock.json": "Claude Code would install every development package for each user.",
  "hooks/hooks.json": "both hosts would load it.",
  ".mcp.json": "Claude Code would start its servers too.",
};

export async function checkManifests(tree: Tree): Promise<void> {
  for (const [file, reason] of Object.entries(FORBIDDEN)) {
    if (tree.has(file)) tree.report(file, 1, `this file must not exist: ${reason}`);
  }
  await tree.each(["marketplace.json"], (file) => tree.json(file, MARKETPLACE));

  let version: string | undefined;
  await tree.each(["package.json"], (file) => {
    const exact: Schema = {
      type: "object",
      additionalProperties: { type: "string", pattern: "^\\d+\\.\\d+\\.\\d+$", examples: ["1.2.3"] },
    };
    const properties = { version: exact.additionalProperties as Schema, dependencies: exact, devDependencies: exact };
    version = tree.json<{ version: string }>(file, { type: "object", properties, required: ["version"] })?.version;
  });
  await tree.each(["CHANGELOG.md"], (file) => {
    if (version && !tree.read(file).includes(`## ${version}\n`)) {
      tree.report(file, 1, `there is no section for version ${version}.`);
    }
  });
  await tree.each(Object.keys(MANIFESTS), (file) => {
    const found = tree.json<Record<string, string>>(file, MANIFESTS[file] as Schema);
    if (found && version && found.version !== version) {
      tree.report(file, ["version"], `the version must be ${version}, as in package.json.`);
    }
    for (const key of ["hooks", "skills"]) {
      const path = found?.[key];
      if (path && !(path.startsWith("./") && tree.has(path))) {
        tree.report(file, [key], `${path} must start with ./ and exist.`);
      }
    }
  });
}
