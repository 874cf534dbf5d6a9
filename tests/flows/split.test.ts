import fc from "fast-check";
import { expect, test } from "vitest";
import { CONTINUED, splitByBudget, textOf } from "../../src/flows/review/split.ts";
import { seeded } from "../support/folder.ts";

const diffOf = (file, hunks) => ({ file, header: `=== ${file}`, hunks });

test("splitting loses no line, repeats none, and keeps each part within the budget", () => {
  const line = fc.oneof(fc.string(), fc.string({ unit: fc.constantFrom("x", "💡"), maxLength: 700, size: "max" }));
  const files = fc.array(fc.array(fc.array(line, { minLength: 1 }), { maxLength: 5 }), { maxLength: 8 });
  fc.assert(
    fc.property(files, fc.integer({ min: 120, max: 3000 }), (contents, budget) => {
      let number = 0;
      const diffs = contents.map((hunks, index) =>
        diffOf(
          `f${index}.js`,
          hunks.map((rows) => rows.map((text) => `${++number} +${text}`).join("\n")),
        ),
      );
      const parts = splitByBudget(diffs, budget);
      for (const part of parts) expect(textOf(part).length <= budget && textOf(part).isWellFormed()).toBe(true);
      for (const { file, hunks } of diffs) {
        const pieces = parts.flat().filter((piece) => piece.file === file);
        const rows = pieces.flatMap(({ text }) => text.split("\n").slice(1)).filter((row) => row !== "...");
        expect(pieces.length).toBeGreaterThan(0);
        expect(
          rows
            .join("\n")
            .split(new RegExp(`\\n\\d+ \\+${CONTINUED.replace(/[()]/g, "\\$&")}`))
            .join(""),
        ).toBe(hunks.join("\n"));
      }
    }),
    seeded(200),
  );
});

test("a file stays with its test, and a large one is cut between hunks", () => {
  const hunk = `1 +${"x".repeat(400)}`;
  const files = (diffs) => splitByBudget(diffs, 1000).map((part) => part.map(({ file }) => file).join(" "));
  expect(
    files(["src/cart.js", "src/tax.js", "test/cart.test.js", "test/test_tax.py"].map((file) => diffOf(file, [hunk]))),
  ).toEqual(["src/cart.js test/cart.test.js", "src/tax.js test/test_tax.py"]);
  expect(
    splitByBudget([diffOf("big.js", [hunk, hunk, hunk])], 1000).map((part) => textOf(part).split(hunk).length - 1),
  ).toEqual([2, 1]);
});
