import { expect } from "vitest";
import { BUGGY_CART, exists, expectOneLine, FINDING, FIX, test, treeOf } from "../support/index.ts";
import { codexMeta, connect } from "../support/mcp.ts";
import { cast, finds, proves } from "../support/proving.ts";

const outcomes = ({ result }) => result.fixes.map(({ id, status }) => `${id} ${status}`).join(", ");
const PRICES = {
  ...FINDING,
  severity: "medium",
  title: "Missing prices spoil the sum",
  body: "Undefined is added.",
  recommendation: "Default it.",
  line_start: 2,
  line_end: 2,
  quote: "sum + item.price",
};
const NAME = {
  ...PRICES,
  severity: "low",
  title: "Wrong module type",
  body: "Old tools choke.",
  file: "package.json",
  line_start: 1,
  line_end: 1,
  quote: '"type": "module"',
};
const MEND_PRICES = "sed -i 's/item.price,/(item.price ?? 0),/' cart.js";

test("a proved fix is merged without a model, beside the user's later edits, and one undo takes it back", async ({
  lab,
}) => {
  const { turns, lastPrompt } = cast(lab, { "prover 1": [proves()] });
  await lab.tandem(["review", "--prove"]);
  lab.write({ "cart.js": `// since the review\n${BUGGY_CART}` });
  const before = treeOf(lab.repo);
  const job = await lab.json(["fix", "--check", "node check.js"]);

  expect(job).toMatchObject({
    code: 0,
    kind: "fix",
    access: "write",
    result: { work: "applied", check: { exit_code: 0 }, review: { verdict: "clean" } },
  });
  expect([outcomes(job), turns()]).toEqual(["1 fixed", ["reviewer", "prover 1", "reviewer"]]);
  expect(lab.read("cart.js")).toMatch(/^\/\/ since the review\n.*items\.length && total/s);
  expect(lastPrompt("reviewer").match(/^\d+ \+.*(mean\(|length|since).*/gm)).toEqual([
    "6 +  return items.length && total(items) / items.length;",
    "4 +assert.equal(mean([]), 0);",
  ]);
  await lab.tandem(["undo"]);
  expect(treeOf(lab.repo)).toEqual(before);
});

test("the rest go to a rescuer, whose word counts only as far as the files bear it out", async ({ lab }) => {
  const rescuer = [
    { shell: MEND_PRICES, answer: "Done.\n- Finding 2: fixed\n- Finding 3: not fixed, the type is right." },
  ];
  const { lastPrompt } = cast(lab, {
    reviewer: [finds(FINDING, PRICES, NAME), finds()],
    "prover 1": [proves()],
    "prover 2": [proves("", { reproduced: false })],
    rescuer,
  });
  await lab.tandem(["review", "--prove"]);
  const job = await lab.json(["fix", "--worktree"]);
  expect([outcomes(job), job.result.work, lab.read("cart.js")]).toEqual([
    "1 fixed, 2 changed, 3 open",
    "unapplied",
    BUGGY_CART,
  ]);
  expect(job.result.fixes[2].reason).toContain("the type is right");
  expect([PRICES, NAME, FINDING].map(({ title }) => lastPrompt("rescuer").includes(title))).toEqual([
    true,
    true,
    false,
  ]);

  cast(lab, { reviewer: [finds(PRICES)], rescuer: [{ answer: "Finding 1: fixed" }] });
  await lab.tandem(["review"]);
  expect(outcomes(await lab.json(["fix"]))).toBe("1 open");
});

test("a patch that conflicts goes to the rescuer, who cannot pass its proof by weakening the test", async ({ lab }) => {
  const rescuer = [
    { shell: "echo '// nothing' > mean.test.js", answer: "Finding 1: fixed" },
    { shell: FIX, answer: "Finding 1: fixed" },
  ];
  const { lastPrompt } = cast(lab, { "prover 1": [proves()], rescuer });
  const { id } = await lab.json(["review", "--prove"]);
  lab.write({ "cart.js": BUGGY_CART.replace("items.length;", "items.length; // edited") });
  const first = await lab.json(["fix", id]);
  expect(first.result.fixes).toMatchObject([{ status: "open", reason: expect.stringContaining("still fails") }]);
  expect(lastPrompt("rescuer")).toMatch(/conflicts in cart\.js.*mean\(\[\]\)/s);
  expect(outcomes(await lab.json(["fix", id, "1"]))).toBe("1 fixed");
});

test("rounds take up new findings, and stop when one brings nothing new", async ({ lab }) => {
  const rescuer = [
    { shell: FIX, answer: "Done." },
    { shell: "echo '// tried' >> cart.js", answer: "Done." },
  ];
  const reviewer = [finds(FINDING), finds(PRICES, NAME), finds(PRICES)];
  const { turns } = cast(lab, { reviewer, rescuer });
  await lab.tandem(["review"]);
  const job = await lab.json(["fix", "--rounds", "5"]);
  expect(job.result.fixes).toMatchObject([
    { id: "1", status: "changed", round: 1 },
    { id: "2", status: "open", round: 2 },
  ]);
  expect(job.result.review.findings.map(({ title }) => title)).toEqual([NAME.title, PRICES.title]);
  expect(turns().join(" ")).toBe("reviewer rescuer reviewer rescuer reviewer");

  const once = cast(lab, { reviewer, rescuer });
  await lab.tandem(["review"]);
  expect([outcomes(await lab.json(["fix"])), once.turns().length]).toEqual(["1 changed", 3]);
});

test("a merged test that no longer passes is not called fixed", async ({ lab }) => {
  lab.write({ "check.js": `// first\n\n\n\n${lab.read("check.js").replace(/if \(cart.mean.*\n/, "")}` });
  lab.commit();
  const shell = `echo 'const none = []; assert.equal(cart.mean(none), 0);' >> check.js; ${FIX}`;
  cast(lab, { "prover 1": [proves(shell, { command: "node check.js", test_files: ["check.js"] })] });
  await lab.tandem(["review", "--prove"]);
  lab.write({ "check.js": lab.read("check.js").replace("// first", "const none = 0;") });
  expect((await lab.json(["fix"])).result.fixes).toMatchObject([
    { status: "changed", reason: expect.stringContaining("node check.js") },
  ]);
});

test("a check that keeps failing fails the job, which still says what became of each finding", async ({ lab }) => {
  cast(lab, { "prover 1": [proves()], rescuer: [{ answer: "I cannot." }] });
  await lab.tandem(["review", "--prove"]);
  const job = await lab.json(["fix", "--check", "exit 7"]);
  expect([job.code, job.error.kind, job.result.check.exit_code, outcomes(job)]).toEqual([
    3,
    "check_failed",
    7,
    "1 fixed",
  ]);
});

test("fix leaves alone what is dismissed, another branch's commit, and what its host may not write", async ({
  lab,
}) => {
  cast(lab, { reviewer: [finds(FINDING)], "prover 1": [proves()] });
  expectOneLine(await lab.tandem(["fix"]), 2, /no review with findings/);
  const { id } = await lab.json(["review", "--prove"]);
  const { call } = await connect(lab, { name: "codex" });
  expect(await call("fix", { with: "codex" }, codexMeta(lab.repo))).toMatchObject({
    isError: true,
    text: expect.stringContaining("does not allow writing"),
  });
  lab.model.script = () => ({ text: "Finding 1: not fixed, cart.js is read-only." });
  const { job } = await call(
    "fix",
    { with: "codex", json: true },
    codexMeta(lab.repo, [lab.repo], [`${lab.repo}/cart.js`]),
  );
  expect([outcomes(job), lab.read("cart.js"), exists(lab, "mean.test.js")]).toEqual(["1 open", BUGGY_CART, false]);

  await lab.tandem(["dismiss", id, "1"]);
  expectOneLine(await lab.tandem(["fix", id]), 2, /no open finding/);
  await lab.tandem(["dismiss", id, "1", "--restore"]);
  lab.git("switch", "-qc", "theirs");
  const commit = lab.commit();
  lab.git("switch", "-q", "main");
  await lab.tandem(["review", "--commit", commit]);
  expectOneLine(await lab.tandem(["fix"]), 3, /is not in your files/);
  expectOneLine(await lab.tandem(["fix", (await lab.json(["result"])).id]), 3, /not on this branch/);
});
