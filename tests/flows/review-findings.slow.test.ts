import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { FINDING, test } from "../support/index.ts";
import { cheapReviewers } from "../support/reviewer.ts";

const OTHER = {
  ...FINDING,
  title: "The mean of a cart ignores how many of each item it has",
  body: "The length counts rows, so three of one item divide the total by one.",
  recommendation: "Divide by the sum of the quantities.",
};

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
