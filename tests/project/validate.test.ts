import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { validatePlugin } from "../../scripts/validate/index.ts";
import { ROOT } from "../support/index.ts";

const SKILL = "skills/review/SKILL.md";
const YAML = "skills/review/agents/openai.yaml";
const AGENT = "agents/reviewer.md";
const [CLAUDE, CODEX] = [".claude-plugin/plugin.json", ".codex-plugin/plugin.json"];

// The file, what to replace in it (nothing, to write a new one), the replacement (null, to delete it), the line, and the cause.
const BROKEN = [
  [SKILL, "---\n", "", 1, "must start with YAML front matter"],
  [SKILL, "---\n", "---js\n", 1, "must start with YAML front matter"],
  [SKILL, "name: review", "name: [review", 3, "not valid YAML"],
  [SKILL, "name: review", "name: Review", 2, "name must be like lower-case-words"],
  [SKILL, "name: review", `name: ${"a".repeat(65)}`, 2, "at most 64 characters"],
  [SKILL, "name: review", "name: other", 2, "that of the folder"],
  [SKILL, /description: .*\n/, "", 1, "description is missing"],
  [SKILL, /description: .*/, `description: ${"a".repeat(1025)}`, 3, "1 to 1024 characters"],
  [SKILL, /argument-hint: .*/, "argument-hint: [focus]", 4, "argument-hint must be text"],
  [SKILL, "allowed-tools", "allowed-tool", 5, "Did you mean allowed-tools?"],
  [SKILL, "tandem__wait", "tandem__wiat", 5, "not one of Tandem's tools"],
  [SKILL, "tandem__wait", "tandem__approve", 5, "no skill may allow approve"],
  [SKILL, "tandem__wait", "tandem__post", 5, "no skill may allow post"],
  [SKILL, "tandem__wait", "tandem__fix", 5, "only the fix skill may allow fix"],
  [SKILL, "once.", "with $ARGUMENTS", 8, "substitutes $ARGUMENTS"],
  [SKILL, "once.", "word ".repeat(300), 1, "must have under 300"],
  [SKILL, "once.", "[x](gone.md)", 8, "leads to no file"],
  [SKILL, "once.", "[x](../../../outside.md)", 8, "leads to no file"],
  [SKILL, "once.", "[x](../../CHANGELOG.md#nowhere)", 8, "no heading for #nowhere"],
  [SKILL, "", null, 1, "this file is missing"],
  [YAML, "", null, 1, "this file is missing"],
  [YAML, "display_name", "displayname", 2, "Did you mean display_name?"],
  [YAML, "true", "false", 5, "disagrees with disable-model-invocation"],
  ["internal-skills/x/SKILL.md", "", "x", 1, "plain pages"],
  [AGENT, "name: reviewer", "name: other", 2, "that of the file"],
  [AGENT, "host's own model", "moon", 3, "host's own model"],
  [AGENT, /---\n\n.*/s, "---\n", 5, "no instructions"],
  ["agents/codex/stray.toml", "", "", 1, "no Markdown agent generates"],
  [CLAUDE, '"0.2.0"', '"0.3.0"', 3, "the version must be 0.2.0"],
  [CLAUDE, '"license"', '"interface"', 8, "Unknown field interface"],
  [CLAUDE, "./hooks/claude.json", "./hooks/gone.json", 9, "must start with ./ and exist"],
  [CLAUDE, '"tandem",', '"tandem"', 3, "not valid JSON"],
  [CODEX, /"commands": \[\],\s*/, "", 1, "commands is missing"],
  [CODEX, "./dist", "$PLUGIN_ROOT/dist", 15, "must be like ./dist/tandem.mjs"],
  [CODEX, "3600", "300", 20, "at least 1800"],
  ["marketplace.json", '"tandem"', '"other"', 2, "name must be one of tandem"],
  ["package.json", /"yaml": "/, '"yaml": "^', undefined, "dependencies.yaml must be like 1.2.3"],
  ["CHANGELOG.md", "0.2.0", "0.0.9", 1, "no section for version 0.2.0"],
  ["package-lock.json", "", "{}", 1, "must not exist"],
  ["hooks/hooks.json", "", "{}", 1, "both hosts would load it"],
  [".mcp.json", "", "{}", 1, "must not exist"],
  ["hooks/codex.json", '"Stop"', '"Stopp"', 14, "Did you mean Stop?"],
  ["hooks/codex.json", /\\"/g, "", 8, "the command must be"],
  ["hooks/codex.json", "900", "60", 20, "the gate needs a timeout"],
  ["hooks/codex.json", "Tandem's review gate", "Working", 21, "the gate must name Tandem"],
  ["hooks/claude.json", '"claude"', '"codex"', 8, "the command must be"],
];

test.for(BROKEN)("$0 is reported for: $4", async ([file, old, replacement, line, cause]) => {
  const root = mkdtempSync(join(tmpdir(), "plugin-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const name of readdirSync(ROOT)) {
    if (!["node_modules", ".git", "tests", "src", "scripts"].includes(name))
      cpSync(join(ROOT, name), join(root, name), { recursive: true });
  }
  const path = join(root, file);
  mkdirSync(dirname(path), { recursive: true });
  if (replacement === null) rmSync(path);
  else
    writeFileSync(
      path,
      (existsSync(path) ? readFileSync(path, "utf8") : "").replace(old, () => replacement),
    );

  const faults = (await validatePlugin(root)).map(({ file, line, reason }) => ({ file, line, reason }));
  expect(faults).toContainEqual({ file, line: line ?? expect.any(Number), reason: expect.stringContaining(cause) });
});

test("the plugin itself has no fault", async () => {
  expect(await validatePlugin(ROOT)).toEqual([]);
});
