import { existsSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseAgent } from "../../src/agents/definition.ts";
import { toToml } from "../../src/agents/toml.ts";
import { readUserFile } from "../../src/system/parsing/user-files.ts";
import { folderWith, seeded } from "../support/folder.ts";
import { SAVED_AS } from "../support/index.ts";

const FILES = {
  "a.md":
    "---\nname: perf\ndescription: Use when: it is slow. Größe\nmodel: opus\ntools:\n  - Read\n---\n\nLine one.\nLine two.\n",
  "a.toml":
    'name = "perf"\ndescription = "Use when: it is slow. Größe"\nmodel = "opus"\nsandbox_mode = "read-only"\ndeveloper_instructions = """\nLine one.\nLine two.\n"""\n',
};

test.for(Object.keys(FILES).flatMap((file) => Object.keys(SAVED_AS).map((form) => [file, form])))(
  "%s saved %s",
  async ([file, form]) => {
    const path = `${folderWith({ [file]: SAVED_AS[form](FILES[file]) })}/${file}`;
    expect(await parseAgent(readUserFile(path), path)).toMatchObject({
      name: "perf",
      description: "Use when: it is slow. Größe",
      model: "opus",
      access: "read",
      instructions: "Line one.\nLine two.",
    });
  },
);

test.for([
  ["tools: Read, Edit", undefined],
  ["tools: Read, Bash", "read"],
  ["disallowedTools: Write, Edit", "read"],
  ["permissionMode: plan", "read"],
  ["permissionMode: bypassPermissions", undefined],
  ["access: workspace", "write"],
  ["access: full", undefined],
])("%s limits access to %s", async ([line, access]) => {
  expect((await parseAgent(`---\nname: a\ndescription: d\n${line}\n---\nx`, "a.md")).access).toBe(access);
});

test("front matter is never executed", async () => {
  const mark = `${folderWith()}/ran`;
  await expect(
    parseAgent(`---js\n{ name: require("fs").writeFileSync("${mark}", "") }\n---\nx`, "a.md"),
  ).rejects.toThrow("a.md:1");
  expect(existsSync(mark)).toBe(false);
});

test("any instructions survive the trip through TOML", async () => {
  const text = fc
    .array(fc.constantFrom('"', '"""', "\\", "\n", "é", "'''", "a"))
    .map((parts) => `a${parts.join("")}`.trim());
  await fc.assert(
    fc.asyncProperty(
      text,
      async (instructions) =>
        (await parseAgent(toToml({ name: "a", description: "d", instructions }), "a.toml")).instructions ===
        instructions,
    ),
    seeded(300),
  );
});
