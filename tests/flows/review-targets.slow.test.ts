import { join } from "node:path";
import { expect } from "vitest";
import { BUGGY_CART, expectOneLine, FINDING, test } from "../support/index.ts";
import { cheapReviewers } from "../support/reviewer.ts";

const own = ({ notes }) => notes.filter((note) => !note.includes("command worker"));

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
