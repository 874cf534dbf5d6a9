import { expect, test } from "vitest";
import { holdsModelOutput, jobReport, renderJob } from "../../src/report/job.ts";
import { toMarkdown } from "../../src/report/markdown.ts";
import { toPlain } from "../../src/report/plain.ts";
import { failingAssertion } from "../../src/report/proof.ts";
import { toSarif } from "../../src/report/sarif.ts";
import { finding, jobWith, reviewResult } from "../support/results.ts";

const shown = (...args) => toPlain(jobReport(jobWith(...args)));
const PROOF = {
  status: "proved",
  reason: "",
  command: "node --test",
  output: "not ok 1\n  error: |-\n    Expected values to be equal:\n\n    NaN !== 0\n  code: 'ERR_ASSERTION'\n# fail 1",
  test_patch: "diff --git a/t.js b/t.js\n",
  fix_patch: "diff --git a/cart.js b/cart.js\n--- a/cart.js\n+++ b/cart.js\n@@ -5 +5,2 @@\n--- old\n+new\n+++ more\n",
};
const CHANGE = { file: "cart.js", status: "modified", added: 1, removed: 1 };

test("a review keeps its verdict, counts all that it lists, is brief on low findings and ends with the next steps", () => {
  const low = finding({ severity: "low", title: "A nit", body: "LOW BODY" });
  const hidden = [{ ...finding({ title: "Known" }), reason: "meant" }];
  const result = reviewResult([finding(), low, finding({ grounding: "unverified" })], { dismissed: 1, hidden });
  const text = shown("review", result);
  expect(text).toMatch(/^3 findings \(1 unverified\) in 1 file · codex · 48 s · review-k3f9x2\n.*Do not ship it\./s);
  expect(text).toContain("\n\n2. low  cart.js:5  A nit\n\nUnverified");
  expect(text).toContain("Hidden: 1 dismissed finding\n- high  cart.js:5  Known  (meant)\n");
  expect(text).toMatch(/tandem prove review-k3f9x2\n.*tandem fix review-k3f9x2\n.*tandem dismiss \S+ NUMBER$/);

  expect(renderJob(jobWith("review", result))).toContain("LOW BODY");
  expect(renderJob(jobWith("review", result))).not.toContain("tandem ");
  expect(toMarkdown(jobReport(jobWith("review", result)), "claude")).not.toContain("tandem ");
});

test("a reviewer that was held back is not plainly clean", () => {
  expect(shown("review", reviewResult([]))).toMatch(/^No findings in 1 file · /);
  expect(shown("review", reviewResult([], { declined: ["npm test"] }))).toMatch(
    /^No findings in 1 file, but the reviewer could not do all.*not allowed to do this:\n\nnpm test/s,
  );
});

test("each proof says how it came out", () => {
  const tried = (status) => finding({ proof: { ...PROOF, status, reason: `why ${status}` } });
  const text = shown("prove", reviewResult(["proved", "not_reproduced", "inconclusive"].map(tried)));
  expect(text).toMatch(/^3 findings \(1 proved, 1 not reproduced, 1 inconclusive\)/);
  expect(text).toContain(
    "+2 -1 lines in 1 file.\n     $ node --test\n     Expected values to be equal:\n     NaN !== 0\n\n",
  );
  expect(text).toContain("Not reproduced, which does not refute it: why not_reproduced");
  expect(text).toContain("inconclusive: why inconclusive");
  expect(text).toContain("test and fix: tandem diff prove-k3f9x2");
});

test.for([
  ["✖ mean\n  AssertionError [ERR_ASSERTION]: Expected:\n  NaN !== 0\n      at f (a.js:2)", "NaN !== 0"],
  [
    " FAIL  c.test.js > mean\nAssertionError: expected NaN to be +0\n ❯ c.test.js:1:67",
    "AssertionError: expected NaN to be +0",
  ],
  [
    "  ● mean\n    expect(received).toBe(expected)\n    Expected: 0\n    Received: NaN\n    > 1 | test()",
    "Received: NaN",
  ],
  [">       assert got == 3\nE       assert 2 == 3\n\ntest_a.py:3: AssertionError", "E       assert 2 == 3"],
  ["--- FAIL: TestMean\n    x_test.go:3: Mean(nil) = 3, want 0\nFAIL\tx\t0.1s", "x_test.go:3: Mean(nil) = 3, want 0"],
  ["building\n\u001b[31mwrong sum\u001b[0m\n", "wrong sum"],
])("the telling lines of %j end with %j", ([output, last]) => {
  expect(failingAssertion(output).at(-1)).toBe(last);
});

test("a fix says what became of each finding, and what its review found", () => {
  const fixes = ["fixed", "changed", "open"].map((status, at) =>
    finding({ id: `${at + 2}`, status, reason: "Why.", round: 1 }),
  );
  const review = reviewResult([finding({ title: "A new one" })]);
  const text = shown("fix", { text: "", changes: [CHANGE], work: "applied", fixes, review });
  expect(text).toMatch(/^1 fixed and proved, 1 changed but not proved, 1 still open · 1 file changed/);
  expect(text).toMatch(/- Finding 4, still open: high {2}cart.js:5.*Why\..*A new one.*tandem undo fix-k3f9x2$/s);
});

test("no change is claimed only for what was watched", () => {
  const result = { text: "Done.", changes: [], work: "applied" };
  expect(shown("rescue", result)).toMatch(/^No files changed/);
  expect(shown("rescue", { ...result, unwatched: ["vendor/"] })).toMatch(/^No watched files.*Not watched: vendor\//s);
});

test("the command that opens a transfer can be copied whole", () => {
  const runs = [{ worker: "codex", reopen: "codex resume 0199-aaaa-bbbb" }];
  const report = (workspace) => jobReport(jobWith("transfer", { text: "", changes: [] }, { runs, workspace }));
  expect(toMarkdown(report("/shop"), null)).toContain("Open it with: cd /shop && codex resume");
  expect(toMarkdown(report("/__shop__"), "claude")).toContain("```\ncd /__shop__ && codex resume");
  expect(toPlain(report("/shop"), { width: 30 })).toMatch(/\ncd \/shop && codex resume 0199-aaaa-bbbb$/);
});

test("an error in a worker's words is never rewritten", () => {
  const failed = (kind) => jobWith("ask", null, { state: "failed", error: { kind, message: "Run `tandem setup`." } });
  expect(toMarkdown(jobReport(failed("sandbox")), "claude")).toContain("Run `/tandem:setup`.");
  expect(toMarkdown(jobReport(failed("worker")), "claude")).toContain("Run `tandem setup`.");
});

test.for([
  [jobWith("review", reviewResult([])), true],
  [jobWith("review", reviewResult([], { coverage: [] })), false],
  [jobWith("ask", null, { activity: "codex: thinking" }), false],
  [jobWith("ask", null, { activity: "codex: running ls" }), true],
  [jobWith("ask", { text: "", changes: [] }, { state: "cancelled" }), false],
])("only a model's output is labelled as such (%#)", ([job, expected]) => {
  expect(holdsModelOutput(job)).toBe(expected);
});

test("SARIF carries proofs, and tells apart defects on the same lines", () => {
  const resultsOf = (...findings) => toSarif(jobWith("prove", null), reviewResult(findings)).runs[0].results;
  const print = ({ partialFingerprints }) => partialFingerprints["tandemCode/v1"];
  const results = resultsOf(finding({ proof: PROOF }), finding({ title: "Other" }), finding({ title: "Other" }));
  expect(new Set(results.map(print)).size).toBe(3);
  expect(print(resultsOf(finding({ title: "In other words", line_start: 4 }))[0])).toBe(print(results[0]));
  expect(results[0].properties.proof).toEqual(PROOF);
  expect(results[0].message.text).toContain("NaN !== 0");
});
