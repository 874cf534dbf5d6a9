import fc from "fast-check";
import { expect, test } from "vitest";
import { diffLines } from "../../src/git/line-diff.ts";
import { seeded } from "../support/folder.ts";

test("what a diff does not mark is the same on both sides, and no line is shown twice", () => {
  const lines = fc.array(fc.oneof(fc.constantFrom("", "}", "a"), fc.nat(40).map(String)), {
    maxLength: 80,
    size: "max",
  });
  fc.assert(
    fc.property(lines, lines, lines, lines, (start, removed, added, end) => {
      const [before, after] = [
        [...start, ...removed, ...end, "x"],
        [...start, ...added, ...end, "y"],
      ];
      const rows = diffLines(before, after).flat();
      const unmarked = (list, mark) =>
        list.filter((_, index) => !rows.some((row) => row.mark === mark && row.number === index + 1));
      expect(unmarked(before, "-")).toEqual(unmarked(after, "+"));
      expect(new Set(rows.map(({ mark, number }) => `${mark === "-"} ${number}`)).size).toBe(rows.length);
    }),
    seeded(300),
  );
});

test("distant edits make separate hunks with five lines around each", () => {
  const before = Array.from({ length: 40 }, (_, index) => `line ${index + 1}`);
  const hunks = diffLines(before, before.with(9, "new").toSpliced(29, 1));
  expect(hunks.map((hunk) => hunk.map(({ mark, number }) => `${mark}${number}`.trim()).join(" "))).toEqual([
    "5 6 7 8 9 -10 +10 11 12 13 14 15",
    "25 26 27 28 29 -30 30 31 32 33 34",
  ]);
});

test("two edits far apart in a file of repeated lines stay two edits", () => {
  const before = Array.from({ length: 30_000 }, (_, index) => `${index % 7}`);
  expect(
    diffLines(before, before.with(9, "x").with(29_000, "y"))
      .flat()
      .filter(({ mark }) => mark !== " "),
  ).toHaveLength(4);
});
