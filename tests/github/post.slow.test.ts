import { expect } from "vitest";
import { PULL_URL } from "../../scripts/lab/github.ts";
import { BUGGY_CART, FINDING, jobFolder } from "../support/index.ts";
import { answerWith, reviewPull, test } from "./support.ts";

const HEAD = "refs/pull/7/head";
const LINES = Array.from({ length: 80 }, (_, at) => `export const value${at + 1} = ${at + 1};`);
const about = (file, line, quote, more) => ({ ...FINDING, file, line_start: line, line_end: line, quote, ...more });
const placesOf = (github) => github.comments.map(({ path, side, line }) => `${path} ${side} ${line}`).sort();
const PROOF = {
  status: "proved",
  reason: "It fails.",
  command: "node check.js",
  output: "NaN !== 0",
  test_patch: "+assert.equal(mean([]), 0);",
  fix_patch: "+if (!items.length) return 0;",
};

test("one review holds inline comments for added and removed lines, and the rest in its body", async ({
  lab,
  github,
}) => {
  github.push("refs/heads/main", { "values.js": `${LINES.join("\n")}\n` });
  const renamed = { "values.js": null, "moved.js": `${LINES.toSpliced(9, 1).join("\n")}\n` };
  const head = github.push(HEAD, { "cart.js": BUGGY_CART, ...renamed });
  github.pageSize = 1;
  answerWith(
    lab,
    { ...FINDING, line_start: 4, line_end: 5, quote: `export function mean(items) {\n  ${FINDING.quote}` },
    about("moved.js", 10, LINES[9], { title: "Still imported", body: "Tax reads it." }),
    about("moved.js", 59, LINES[59], { title: "Far from the change", body: "Shipping depends on it." }),
  );
  const { id } = await reviewPull(lab);

  const { stdout } = await lab.tandem(["post"]);
  expect(stdout).toContain(`${PULL_URL}#pullrequestreview-1`);
  expect(stdout).toContain(id);
  expect(github.reviews).toMatchObject([{ event: "COMMENT", commit_id: head }]);
  expect(placesOf(github)).toEqual(["cart.js RIGHT 5", "moved.js LEFT 10"]);
  expect(github.comments.find(({ path }) => path === "cart.js")).toMatchObject({ start_line: 4, start_side: "RIGHT" });
  expect(github.reviews[0].body).toMatch(new RegExp(`Far from the change[^]+/blob/${head}/moved.js#L59`));
  expect(await lab.json(["post", id])).toMatchObject({ code: 0, url: null, already_posted: 3 });
  expect(github.reviews).toHaveLength(1);
});

test("a later review in other words repeats nothing, but a new proof or defect is news", async ({ lab, github }) => {
  github.user = { login: "github-actions[bot]", type: "Bot" };
  await reviewPull(lab);
  await Promise.all([lab.json(["post"]), lab.json(["post"])]);
  github.push(HEAD, { "cart.js": `// Prices.\n${BUGGY_CART}` }, HEAD);
  answerWith(lab, { ...FINDING, title: "Division by zero", line_start: 6, line_end: 6 });
  const { id } = await reviewPull(lab);
  expect(await lab.json(["post"])).toMatchObject({ job: id, url: null });

  lab.write({ "proofs/1/proof.json": JSON.stringify({ format: 1, proof: PROOF }) }, jobFolder(lab, id));
  await lab.json(["post"]);
  await lab.json(["post"]);
  expect(github.comments).toHaveLength(2);
  const { body } = github.comments[1];
  for (const part of [PROOF.command, PROOF.output, PROOF.test_patch, PROOF.fix_patch]) expect(body).toContain(part);
  expect(body).not.toContain(FINDING.body);

  const other = { title: "Quantities are ignored", body: "Three apples weigh as one.", recommendation: "Weigh them." };
  answerWith(lab, { ...FINDING, ...other, line_start: 6, line_end: 6 });
  await reviewPull(lab);
  expect(await lab.json(["post"])).toMatchObject({ inline: 1 });
});

test("someone else's copy of a comment does not keep the finding out", async ({ lab, github }) => {
  await reviewPull(lab);
  github.user = { login: "bob", type: "User" };
  await lab.json(["post"]);
  github.user = { login: "ann", type: "User" };
  expect(await lab.json(["post"])).toMatchObject({ inline: 1 });
});

test("a clean review is posted once, and a dismissed finding never", async ({ lab, github }) => {
  const { id } = await reviewPull(lab);
  await lab.json(["dismiss", id, "1"]);
  await lab.json(["post"]);
  await lab.json(["post"]);
  expect(github.comments).toEqual([]);
  expect(github.reviews).toMatchObject([{ event: "COMMENT", body: expect.stringMatching(/no findings.*1 dismissed/) }]);
});

test("after a push the review goes to the commit that it is about, and after a forced one nowhere", async ({
  lab,
  github,
}) => {
  const { result } = await reviewPull(lab);
  const reviewed = result.commit;
  github.push(HEAD, { "other.js": "1\n" });
  expect((await lab.json(["post"])).error.message).toMatch(/moved on.*Nothing was posted/);
  expect(github.reviews).toEqual([]);

  const newer = github.push(HEAD, { "cart.js": `// Prices.\n${BUGGY_CART}` }, reviewed);
  expect(await lab.json(["post"])).toMatchObject({ head_moved: true, inline: 0, in_body: 1 });
  expect(github.reviews).toMatchObject([
    { commit_id: reviewed, body: expect.stringContaining(`moved on to ${newer}`) },
  ]);
});

test("a comment that GitHub will not place goes into the body, and a refusal is passed on", async ({ lab, github }) => {
  await reviewPull(lab);
  const problem = (error) => ({ status: 422, body: { message: "Unprocessable Entity", errors: [error] } });
  const pending = problem("User can only have one pending review per pull request");
  github.intercept = (request) => (request.startsWith("POST") ? pending : undefined);
  expect((await lab.json(["post"])).error.message).toMatch(/one pending review/);
  github.intercept = (_, { comments }) => (comments?.length ? problem("Line could not be resolved") : undefined);
  expect(await lab.json(["post"])).toMatchObject({ inline: 0, in_body: 1 });
  expect(github.reviews[0].body).toContain(FINDING.title);
});

test("what is past GitHub's limits waits for the next post", async ({ lab, github }) => {
  const lines = LINES.flatMap((line) => [line, "", "", "", "", ""]);
  github.push(HEAD, { "values.js": lines.join("\n") });
  const wording = (at) => ({ title: `Value${at} is wrong`, body: `word${at} `.repeat(400) });
  answerWith(lab, ...LINES.map((line, at) => about("values.js", at * 6 + 1, line, wording(at))));
  expect((await reviewPull(lab)).result.findings).toHaveLength(80);
  const first = await lab.json(["post"]);
  expect(first.inline).toBe(50);
  expect(first.left_out).toBeGreaterThan(0);
  expect(await lab.json(["post"])).toMatchObject({ inline: first.left_out, left_out: 0 });
});

test("a local review is posted only to a pull request that is at its commit, and never by a worker", async ({
  lab,
  github,
}) => {
  lab.write({ "cart.js": BUGGY_CART });
  const uncommitted = await lab.json(["review", "--with", "script"]);
  expect((await lab.json(["post", uncommitted.id, "--pr", "7"])).error.message).toMatch(/reviewed no commit/);
  lab.commit();
  const { id } = await lab.json(["review", "--with", "script", "--base", "HEAD~1"]);
  expect((await lab.json(["post", id])).error.message).toMatch(/--pr/);
  expect((await lab.json(["post", "--pr", "7"])).error.message).toMatch(/Push that commit/);
  lab.git("push", "--quiet", "--force", "origin", `HEAD:${HEAD}`);
  expect((await lab.json(["post", "--pr", "7"], { env: { TANDEM_DEPTH: "1" } })).error.kind).toBe("refused");
  expect(github.reviews).toEqual([]);
  expect(await lab.json(["post", "--pr", "7"])).toMatchObject({ job: id, inline: 1 });
});
