import { expect } from "vitest";
import { expectOneLine, FINDING, SAVED_AS, test } from "../support/index.ts";
import { cheapReviewers } from "../support/reviewer.ts";

const lines = (count, line) => Array.from({ length: count }, (_, index) => `${line(index)}\n`).join("");
const code = (count) => lines(count, (index) => `export const value_${index} = compute("${"x".repeat(60)}");`);
const rows = (result) =>
  Object.fromEntries(result.coverage.map(({ file, status, reason }) => [file, reason ?? status]));

test("the reviewer is told what the change is for, and where its functions are used", async ({ lab }) => {
  const { prompts } = cheapReviewers(lab);
  lab.git("switch", "-qc", "work");
  lab.write({ "cart.js": lab.read("cart.js").replace("item.price", "item.cents") });
  lab.commit("Count in cents\n\nFloats drift.");
  await lab.json(["review", "--purpose", "Stop the rounding errors"]);
  expect(prompts()[0]).toMatch(
    /<purpose-\w+>\nStop the rounding errors\n\nCount in cents\n\nFloats drift\.\n.*total \(cart\.js\): check\.js:4\n/s,
  );
});

test("each part gets the base's rules for its own files, with their imports", async ({ lab }) => {
  const { prompts } = cheapReviewers(lab);
  lab.write({ "outside.md": "OUTSIDE" }, lab.root);
  lab.write({
    "CLAUDE.md": "@AGENTS.md and @docs/money.md. Not `@docs/code.md`, @.env or @../outside.md\n",
    "AGENTS.md": "ROOT_RULE",
    "docs/money.md": SAVED_AS["as UTF-16 with CRLF"]("IMPORTED_RULE\n@deeper.md\n"),
    "docs/deeper.md": "DEEPER_RULE @money.md",
    "docs/code.md": "IN_CODE",
    ".env": "SECRET",
    ".claude/rules/style.md": "STYLE_RULE",
    ".gitignore": "CLAUDE.local.md",
    "CLAUDE.local.md": "LOCAL_RULE",
    "pay/REVIEW.md": "PAY_RULE",
    "web/AGENTS.md": "WEB_RULE",
    "idle/AGENTS.md": "IDLE_RULE",
  });
  lab.commit();
  lab.write({
    "pay/deep/a.js": code(450),
    "web/b.js": code(450),
    "pay/CLAUDE.md": "NEW_RULE",
    "docs/money.md": "EDITED_RULE",
  });
  await lab.json(["review"]);
  const marks = prompts().map((prompt) =>
    prompt
      .split("<diff-")[0]
      .match(/\w+_RULE|OUTSIDE|IN_CODE|SECRET/g)
      .join(" "),
  );
  const general = "ROOT_RULE IMPORTED_RULE DEEPER_RULE LOCAL_RULE STYLE_RULE";
  expect(marks.sort()).toEqual([`${general} PAY_RULE`, `${general} WEB_RULE`]);
});

test("parts are 60,000 characters, and grow only to stay within the limit", async ({ lab }) => {
  lab.write({ "a.js": code(2700) });
  const partsWith = async (parts) =>
    lab.settings({ limits: { parts } }) ?? (await lab.json(["review", "--dry-run"])).parts;
  expect([await partsWith(20), await partsWith(3)]).toEqual([5, 3]);
  lab.write({ "0-small.js": "x\n", "z-last.js": code(3000) });
  lab.settings({ limits: { parts: 1 } });
  expectOneLine(await lab.tandem(["review"]), 3, /largest files: "z-last\.js" \(\d+ KB\), "a\.js"/);
});

test("notebook output, large deletions and data are no part of the prompt", async ({ lab }) => {
  const { prompts, answer } = cheapReviewers(lab, { limits: { parts: 1 } });
  const notebook = (source, image) =>
    JSON.stringify(
      { cells: [{ cell_type: "code", outputs: [{ data: { "image/png": image } }], source: ['say("hi")\n', source] }] },
      null,
      1,
    );
  lab.write({
    "a.ipynb": notebook("rate = 1", "OLD"),
    "rerun.ipynb": notebook("x", "OLD"),
    "vendor.js": code(500),
    "small.js": "SMALL\n",
  });
  lab.commit();
  lab.git("rm", "-q", "vendor.js", "small.js");
  lab.write({
    "a.ipynb": notebook("rate = 1 / 0", "PLOT"),
    "rerun.ipynb": notebook("x", "PLOT"),
    "export.csv": lines(90_000, String),
  });
  for (const index of [1, 2, 3, 4, 5, 6]) lab.write({ [`data/${index}.json`]: lines(6000, () => `${index}`) });
  answer({ one: [{ ...FINDING, file: "a.ipynb", quote: "rate = 1 / 0" }] });
  const { result, code: exit } = await lab.json(["review"]);

  expect([exit, rows(result)]).toMatchObject([
    0,
    {
      "a.ipynb": "reviewed",
      "rerun.ipynb": "notebook output",
      "export.csv": "large data",
      "data/1.json": "large data",
      "vendor.js": "deleted, and shown by name only",
    },
  ]);
  const [prompt] = prompts();
  expect(prompt).not.toMatch(/PLOT|value_1/);
  for (const text of ['"vendor.js" (deleted; 500 lines, not shown)', "-SMALL", ' say("hi")'])
    expect(prompt).toContain(text);
  expect(lab.read("a.ipynb").split("\n")[result.findings[0].line_start - 1]).toContain("rate = 1 / 0");
});

test("a new submodule's own files, a huge string and a notebook's output stay out, and a secret there is still named", async ({
  lab,
}) => {
  const { prompts } = cheapReviewers(lab);
  const wasm = (version) =>
    `export const version = ${version};\n${"\n".repeat(9)}export default "${"a".repeat(12e6)}";\n`;
  const notebook = (text) =>
    JSON.stringify({ cells: [{ cell_type: "code", outputs: [{ text }], source: ["x"] }] }, null, 1);
  lab.git("clone", "-q", ".", "../lib");
  lab.write({ "wasm.js": wasm(1), "n.ipynb": notebook("") });
  lab.commit();
  lab.git("-c", "protocol.file.allow=always", "submodule", "add", "-q", "../lib", "lib");
  lab.write({ "wasm.js": wasm(2), "n.ipynb": notebook(`ghp_${"a1B2".repeat(9)}`), "lib/stray.js": "x\n" });
  const { result } = await lab.json(["review"]);
  expect(rows(result)).toEqual({
    ".gitmodules": "reviewed",
    "lib/stray.js": "reviewed",
    "n.ipynb": "notebook output",
    "wasm.js": "reviewed",
  });
  expect([result.secrets, prompts().length]).toMatchObject([[{ file: "n.ipynb", kind: "GitHub token" }], 1]);
});
