import fc from "fast-check";
import { expect, test } from "vitest";
import { hunksOf, LineDiffer } from "../../src/git/line-diff.ts";
import { folderWith, seeded, useEnvironment } from "../support/folder.ts";

async function diffLines(before, after) {
  const differ = new LineDiffer(folderWith());
  differ.add("same", ["x"], ["x"]);
  differ.add("file", before, after);
  return hunksOf((await differ.edits()).get("file"), after.length, 5);
}

test("what a diff does not mark is the same on both sides, and no line is shown twice", async () => {
  const lines = fc.array(fc.oneof(fc.constantFrom("", "}", "a", "\r@@ -1 +1 @@", "\0"), fc.nat(40).map(String)), {
    maxLength: 80,
    size: "max",
  });
  await fc.assert(
    fc.asyncProperty(lines, lines, lines, lines, async (start, removed, added, end) => {
      const [before, after] = [
        [...start, ...removed, ...end, "x"],
        [...start, ...added, ...end, "y"],
      ];
      const rows = (await diffLines(before, after)).flat();
      const unmarked = (list, mark) =>
        list.filter((_, index) => !rows.some((row) => row.mark === mark && row.number === index + 1));
      expect(unmarked(before, "-")).toEqual(unmarked(after, "+"));
      expect(new Set(rows.map(({ mark, number }) => `${mark === "-"} ${number}`)).size).toBe(rows.length);
    }),
    seeded(60),
  );
});

test("distant edits make separate hunks with five lines around each, whatever the user has set", async () => {
  const home = folderWith({
    ".gitconfig": "[diff]\nnoprefix = true\norderFile = none\ninterHunkContext = 50\n",
    ".config/git/attributes": "* -diff\n",
  });
  useEnvironment({ HOME: home, XDG_CONFIG_HOME: undefined, GIT_DIFF_OPTS: "-u9", GIT_EXTERNAL_DIFF: "false" });
  const before = Array.from({ length: 40 }, (_, index) => `line ${index + 1}`);
  const hunks = await diffLines(before, before.with(9, "new").toSpliced(29, 1));
  expect(hunks.map((hunk) => hunk.map(({ mark, number }) => `${mark}${number}`.trim()).join(" "))).toEqual([
    "5 6 7 8 9 -10 +10 11 12 13 14 15",
    "25 26 27 28 29 -30 30 31 32 33 34",
  ]);
});

test("600 edits in a file of repeated lines stay 600 edits", async () => {
  const before = Array.from({ length: 50_000 }, (_, index) => `${(index * index) % 5}`);
  const rows = (
    await diffLines(
      before,
      before.map((line, index) => (index % 83 ? line : "x")),
    )
  ).flat();
  expect(rows.filter(({ mark }) => mark === "+").length).toBeLessThan(700);
});
