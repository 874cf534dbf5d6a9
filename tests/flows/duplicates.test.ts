import { expect, test } from "vitest";
import { mergeDuplicates } from "../../src/flows/review/duplicates.ts";
import { FINDING } from "../support/index.ts";

const by = (worker, more) => ({
  ...FINDING,
  grounding: "exact",
  side: "new",
  source: [FINDING.quote],
  also: [],
  found_by: [worker],
  ...more,
});
const at = (line, quote) => ({ line_start: line, line_end: line, quote, source: [quote] });
const QUANTITY = {
  title: "The mean of a cart ignores how many of each item it has",
  body: "The length counts rows, so three of one item divide the total by one.",
  recommendation: "Divide by the sum of the quantities.",
};
const REWORDED = { title: "An empty cart gives NaN", body: "Its length is zero, and 0 divided by 0 is not a number." };
const finders = (...findings) => mergeDuplicates(findings).map(({ found_by }) => found_by.join());

test("two defects on one line stay two, and each joins its own twin", () => {
  expect(finders(by("a"), by("b", QUANTITY))).toEqual(["a", "b"]);
  expect(mergeDuplicates([by("a"), by("a", QUANTITY), by("b", QUANTITY), by("b", REWORDED)])).toMatchObject([
    { title: FINDING.title, found_by: ["a", "b"], also: [{ title: REWORDED.title }] },
    { title: QUANTITY.title, found_by: ["a", "b"], also: [] },
  ]);
});

test("one defect reported on different lines is merged, and keeps both places", () => {
  expect(mergeDuplicates([by("a"), by("b", { ...REWORDED, ...at(40, "print(mean(cart));") })])).toMatchObject([
    { line_start: 5, also: [{ worker: "b", line_start: 40 }] },
  ]);
});

test("the same mistake in two copies of a line, or listed twice by one reviewer, stays two", () => {
  expect(finders(by("a"), by("b", at(40, FINDING.quote)))).toEqual(["a", "b"]);
  expect(finders(by("a"), by("a", REWORDED))).toEqual(["a", "a"]);
  expect(finders(by("a"), by("a"))).toEqual(["a"]);
});
