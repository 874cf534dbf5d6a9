import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { BUGGY_CART, expectOneLine, FINDING, SAVED_AS, test } from "../support/index.ts";
import { cheapReviewers } from "../support/reviewer.ts";

const lines = (count, line) => Array.from({ length: count }, (_, index) => `${line(index)}\n`).join("");
const code = (count) => lines(count, (index) => `export const value_${index} = compute("${"x".repeat(60)}");`);
const rows = (result) =>
  Object.fromEntries(result.coverage.map(({ file, status, reason }) => [file, reason ?? status]));
const own = ({ notes }) => notes.filter((note) => !note.includes("command worker"));
const OTHER = {
  ...FINDING,
  title: "The mean of a cart ignores how many of each item it has",
  body: "The length counts rows, so three of one item divide the total by one.",
  recommendation: "Divide by the sum of the quantities.",
};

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

test("a target names what it leaves out, with the flag that includes it", async ({ lab }) => {
  cheapReviewers(lab);
  lab.git("switch", "-qc", "work");
  lab.write({ "cart.js": BUGGY_CART });
  lab.commit();
  expect(own(await lab.json(["review"]))).toEqual([]);
  lab.write({ "notes.txt": "call the bank\n" });
  expect(own(await lab.json(["review"]))).toEqual([
    expect.stringMatching(/1 commit since main.*--scope branch.*--base main --scope working-tree/),
  ]);
  const notesOf = async (...flags) => (await lab.json(["review", "--dry-run", ...flags])).notes.join();
  expect(await notesOf("--scope", "branch")).toMatch(/uncommitted changes in 1 file.*--base main --scope working-tree/);
  expect(await notesOf("--scope", "staged")).toMatch(/unstaged changes in 1 file.*give --scope working-tree/);
  expect(await notesOf("--base", "main", "--uncommitted")).toBe("");
});

test("a focus that is a target gets the right flag, and is an error if nothing was reviewed", async ({ lab }) => {
  lab.commit();
  const flags = {
    "HEAD~1..HEAD": "--commit",
    "HEAD~1": "--commit",
    main: "--base",
    "cart.js": "--path",
    "https://example.invalid/a/b/pull/7/files": "--pr",
    "#7": "--pr",
  };
  for (const [focus, flag] of Object.entries(flags))
    expectOneLine(await lab.tandem(["review", focus]), 2, new RegExp(`give ${flag} `));
  expect((await lab.tandem(["review", "security"])).code).toBe(0);
  lab.write({ "cart.js": BUGGY_CART });
  expect((await lab.json(["review", "--dry-run", "main"])).notes).toEqual([
    expect.stringContaining("give --base main"),
  ]);
});

test("the base is where the branch really started, and a base that is further back says what it brings in", async ({
  lab,
}) => {
  const upstream = join(lab.root, "upstream");
  lab.git("clone", "-q", ".", upstream);
  lab.git("remote", "add", "origin", lab.repo);
  lab.git("remote", "add", "upstream", upstream);
  lab.write({ "theirs.js": "x\n" }, upstream);
  lab.git("-C", upstream, "add", "-A");
  lab.git("-C", upstream, "commit", "-qm", "theirs", "--author", "Other <other@example.invalid>");
  lab.git("fetch", "-q", "--all");
  lab.git("switch", "-qc", "work", "--no-track", "upstream/main");
  const preview = (...flags) => lab.json(["review", "--dry-run", ...flags]);
  expect((await preview()).files).toBe(0);
  lab.write({ "mine.js": "x\n" });
  lab.commit();
  expect(await preview()).toMatchObject({ files: 1, target: expect.stringContaining("upstream/main") });
  expect(await preview("--base", "main")).toMatchObject({
    files: 2,
    notes: [expect.stringMatching(/1 commit that upstream\/main has.*--base upstream\/main/)],
  });
  lab.git("remote", "remove", "upstream");
  expect((await preview("--base", "main")).notes).toEqual(["--base main brings in 1 commit by other people, of 2."]);
});

test("edits in a submodule are reviewed, committed or not, and commits that are not at hand are not clean", async ({
  lab,
}) => {
  const { prompts, answer } = cheapReviewers(lab);
  lab.git("clone", "-q", ".", "../lib");
  lab.git("-c", "protocol.file.allow=always", "submodule", "add", "-q", "../lib", "lib");
  lab.commit();
  lab.write({ "lib/cart.js": BUGGY_CART, "lib/new.js": "x\n" });
  answer({ one: [{ ...FINDING, file: "lib/cart.js" }] });
  const expected = {
    findings: [{ file: "lib/cart.js", grounding: "exact" }],
    coverage: [{ file: "lib/cart.js" }, { file: "lib/new.js" }],
  };
  expect((await lab.json(["review"])).result).toMatchObject(expected);
  expect(prompts()[0]).toContain('"lib/cart.js" (modified)');

  lab.git("-C", "lib", "add", "-A");
  lab.git("-C", "lib", "commit", "-qm", "mean");
  expect((await lab.json(["review"])).result).toMatchObject(expected);
  lab.commit();
  expect((await lab.json(["review", "--commit", "HEAD"])).result).toMatchObject(expected);
  lab.git("submodule", "deinit", "-f", "lib");
  expect(await lab.json(["review", "--commit", "HEAD"])).toMatchObject({ code: 3, result: { verdict: "incomplete" } });
});

test("a branch review in a partial clone fetches a few times, not once for each file", async ({ lab }) => {
  const [clone, trace] = [join(lab.root, "clone"), join(lab.root, "trace")];
  const files = (text) =>
    Object.fromEntries(
      Array.from({ length: 30 }, (_, index) => [`m${index}/f.js`, `export const a${index} = "${text}";\n`]),
    );
  cheapReviewers(lab);
  lab.write(files("old"));
  lab.commit();
  lab.git("switch", "-qc", "work");
  lab.write(files("new"));
  lab.commit();
  lab.git("config", "uploadpack.allowFilter", "true");
  lab.git("clone", "-q", "--filter=blob:none", `file://${lab.repo}`, clone);
  const { result } = await lab.json(["review", "--base", "origin/main"], { cwd: clone, env: { GIT_TRACE: trace } });
  expect(result.coverage.filter(({ status }) => status === "reviewed")).toHaveLength(30);
  expect(lab.read("trace", lab.root).match(/built-in: git (.* )?fetch /g).length).toBeLessThanOrEqual(3);
});

test("a dismissal reaches the reviewer, and hides its own defect and no other", async ({ buggy: lab }) => {
  const { prompts, answer } = cheapReviewers(lab);
  answer({ one: [FINDING] });
  await lab.tandem(["dismiss", (await lab.json(["review"])).id, "1", "carts are never empty"]);
  const elsewhere = {
    ...FINDING,
    title: "NaN for an empty cart",
    line_start: 4,
    line_end: 4,
    quote: "export function mean(items) {",
  };
  answer({ one: [OTHER, elsewhere] });
  const { id, result } = await lab.json(["review"]);
  expect(result).toMatchObject({
    findings: [{ title: OTHER.title, status: "new" }],
    hidden: [{ title: elsewhere.title, reason: "carts are never empty" }],
  });
  expect(prompts().at(-1)).toMatch(/<dismissed-\w+>\n.*Mean of an empty cart is NaN.*carts are never empty/);

  await lab.tandem(["dismiss", id, "1"]);
  expect((await lab.json(["review"])).result.dismissed).toBe(2);
  await lab.tandem(["dismiss", id, "1", "--restore"]);
  expect((await lab.json(["review"])).result).toMatchObject({ dismissed: 1, findings: [{ title: OTHER.title }] });

  // As 0.1.0 stored it: a title, and no more words.
  const folder = join(lab.state, "repositories", readdirSync(join(lab.state, "repositories"))[0], "dismissed");
  const [name] = readdirSync(folder);
  const { body, recommendation, version, line_start, ...old } = JSON.parse(lab.read(name, folder));
  lab.write({ [name]: JSON.stringify(old) }, folder);
  answer({ one: [OTHER] });
  expect((await lab.json(["review"])).result.dismissed).toBe(0);
  answer({ one: [{ ...FINDING, title: "Division by zero" }] });
  expect((await lab.json(["review"])).result.dismissed).toBe(1);
});

test("--thorough adds a pass that is told what the first found", async ({ buggy: lab }) => {
  const { prompts, answer } = cheapReviewers(lab);
  answer({ one: [FINDING], second: [OTHER, FINDING] });
  const { result } = await lab.json(["review", "--thorough"]);
  expect(result.findings.map(({ title }) => title)).toEqual([FINDING.title, OTHER.title]);
  expect(prompts().map((prompt) => prompt.includes(FINDING.title))).toEqual([false, true]);
});

test("if the second pass fails, the first's findings stand, and can be dismissed", async ({ buggy: lab }) => {
  cheapReviewers(lab).answer({ one: [FINDING], second: "fail" });
  expect(await lab.json(["review", "--thorough"])).toMatchObject({
    code: 3,
    state: "completed",
    result: { verdict: "incomplete", findings: [{ title: FINDING.title }] },
  });
  expect((await lab.json(["dismiss", "1"])).dismissal).toMatchObject({ dismissed: true });
});

test("a dismissal never hides a neighbour that reads alike", async ({ buggy: lab }) => {
  const { answer } = cheapReviewers(lab);
  const body = "The items come straight from the request, and reach the division with no check on them.";
  const [mild, grave] = [
    { ...FINDING, body, severity: "low", title: "Not validated" },
    { ...FINDING, body, severity: "low", title: "Injection" },
  ];
  answer({ one: [mild, grave] });
  await lab.tandem(["dismiss", (await lab.json(["review"])).id, "1"]);
  expect((await lab.json(["fix", "--dry-run"])).target).toMatch(/^1 finding/);
  answer({ one: [grave] });
  expect((await lab.json(["review"])).result).toMatchObject({ dismissed: 0, findings: [{ title: "Injection" }] });
});

test("a branch that was pushed under another name is reviewed whole, and one made from a release is not", async ({
  lab,
}) => {
  lab.git("clone", "-q", "--bare", ".", "../origin.git");
  lab.git("remote", "add", "origin", "../origin.git");
  const files = async (name) =>
    lab.write({ [name]: "x\n" }) ?? (lab.commit() && (await lab.json(["review", "--dry-run"])).files);
  lab.git("switch", "-qc", "work");
  await files("one");
  lab.git("push", "-qu", "origin", "work:release");
  expect(await files("two")).toBe(2);
  lab.git("switch", "-qc", "backport", "origin/release");
  expect(await files("three")).toBe(1);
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
