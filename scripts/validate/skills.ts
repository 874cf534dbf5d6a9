import { basename, dirname } from "node:path";
import { listTools } from "../../src/entrypoints/mcp/tools.ts";
import { parseFrontMatter, parseYaml } from "../../src/system/parsing/parsers.ts";
import { closed, type Schema } from "../../src/system/parsing/schema.ts";
import type { Tree } from "./tree.ts";

const MAX_WORDS = 300;
const FOR_THE_USER = ["approve", "post"];
const upTo = (length: number): Schema => ({
  type: "string",
  pattern: `^[^<>]{1,${length}}$`,
  examples: [`text of 1 to ${length} characters with no angle brackets`],
});

const FRONT_MATTER = closed(
  {
    name: {
      type: "string",
      pattern: "^(?=.{1,64}$)[a-z0-9]+(-[a-z0-9]+)*$",
      examples: ["lower-case-words, at most 64 characters"],
    },
    description: upTo(1024),
    "argument-hint": { type: "string" },
    "allowed-tools": { type: "string" },
    "disable-model-invocation": { type: "boolean" },
  },
  ["name", "description", "argument-hint", "allowed-tools"],
);

const OPENAI_YAML = closed(
  {
    interface: closed({ display_name: upTo(64), short_description: upTo(64), default_prompt: upTo(1024) }, [
      "display_name",
      "short_description",
    ]),
    policy: closed({ allow_implicit_invocation: { type: "boolean" } }, ["allow_implicit_invocation"]),
  },
  ["interface", "policy"],
);

export async function checkSkills(tree: Tree): Promise<void> {
  for (const file of tree.list("internal-skills/**/SKILL.md")) {
    tree.report(file, 1, "internal skills are plain pages, which no host should load.");
  }
  await tree.each(
    tree.list("skills/*/").map((folder) => `${folder}/SKILL.md`),
    (file) => checkSkill(tree, file),
  );
}

async function checkSkill(tree: Tree, file: string): Promise<void> {
  const text = tree.read(file);
  const words = text.trim().split(/\s+/).length;
  if (words >= MAX_WORDS) tree.report(file, 1, `it has ${words} words, and must have under ${MAX_WORDS}.`);
  const substitution = /\$ARGUMENTS|\$\d|\$\{\w+\}|!`/.exec(text)?.[0];
  if (substitution) tree.report(file, substitution, `Claude Code substitutes ${substitution} and Codex does not.`);

  const matter = tree.conform<Record<string, string>>(file, FRONT_MATTER, (await parseFrontMatter(text, file)).data);
  if (!matter) return;
  if (matter.name !== basename(dirname(file))) tree.report(file, ["name"], "the name must be that of the folder.");
  const tools = listTools().map(({ name }) => `mcp__plugin_tandem_tandem__${name}`);
  for (const tool of String(matter["allowed-tools"]).split(/[,\s]+/)) {
    if (!tools.includes(tool)) tree.report(file, ["allowed-tools"], `${tool} is not one of Tandem's tools.`);
    const command = tool.split("__").at(-1) as string;
    if (FOR_THE_USER.includes(command)) {
      tree.report(file, ["allowed-tools"], `no skill may allow ${command}: that is for the user.`);
    }
    if (command === "fix" && (matter.name !== "fix" || !matter["disable-model-invocation"])) {
      tree.report(file, ["allowed-tools"], "only the fix skill may allow fix, and only the user may invoke it.");
    }
  }

  const yaml = `${dirname(file)}/agents/openai.yaml`;
  const codex = tree.conform<{ policy: Record<string, boolean> }>(
    yaml,
    OPENAI_YAML,
    await parseYaml(tree.read(yaml), yaml),
  );
  if (codex?.policy.allow_implicit_invocation === Boolean(matter["disable-model-invocation"])) {
    tree.report(yaml, ["allow_implicit_invocation"], "this disagrees with disable-model-invocation in SKILL.md.");
  }
}
