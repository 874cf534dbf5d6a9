import { afterEach, expect, test, vi } from "vitest";
import { COMMANDS } from "../../src/contract/commands.ts";
import { helpFor } from "../../src/entrypoints/cli/help.ts";
import { columns, prose } from "../../src/report/blocks.ts";
import { findingReport } from "../../src/report/finding.ts";
import { toPlain } from "../../src/report/plain.ts";
import { platform } from "../../src/system/platform/index.ts";
import { inFolder, shellWord } from "../../src/system/text/format.ts";
import { finding } from "../support/results.ts";

afterEach(() => vi.restoreAllMocks());

test("a terminal gets a finding wrapped under its number, with its paragraphs and no Markdown of Tandem's", () => {
  const report = findingReport(
    finding({
      file: "src/__tests__/db.js",
      source: ["const q = `SELECT * FROM orders WHERE id = 1`;"],
      body: "The value reaches this line with no check at all.\n\n1. Send <null> as the id, and watch it fail.\n```js\nf(/\\</)\n```",
    }),
  );
  expect(toPlain(report, { width: 40 }).split("\n")).toEqual([
    "1. high  src/__tests__/db.js:5  Mean of",
    "   an empty cart is NaN",
    "   5 | const q = `SELECT * FROM orders",
    "       WHERE id = 1`;",
    "   The value reaches this line with no",
    "   check at all.",
    "",
    "   1. Send <null> as the id, and watch",
    "      it fail.",
    "     f(/\\</)",
    "   Fix: return 0 for an empty cart.",
  ]);
});

test.for([
  ["To go back: `tandem undo r-1 --force`", "To go back:\ntandem undo r-1 --force"],
  [prose(`See ${"x".repeat(30)} there`), `See\n${"x".repeat(30)}\nthere`],
  [prose("空のカートの平均値は数値ではありません。"), "空のカートの平均値は数値\nではありません。"],
  [prose("```sh\na long command that is there to be copied\n```"), "a long command that is there to be copied"],
  [prose("a\u001b[2J\u202eb"), "ab"],
  [columns([["id", "unwanted kind", "what it was"]], [1]), "id  what it was"],
  [
    columns([["id", "state", "what it was all about, at length"]]),
    "id  state\n    what it was all\n    about, at length",
  ],
])("%j in 24 columns", ([report, expected]) => {
  expect(toPlain(report, { width: 24 })).toBe(expected);
});

test.for([60, 80, 120])("all help fits %i columns, and loses no word", (width) => {
  const words = (text) => text.split(/\s+/);
  for (const name of [undefined, ...Object.keys(COMMANDS)]) {
    const lines = helpFor(name, width).split("\n");
    expect(lines.filter((line) => line.length > width)).toEqual([]);
    expect(words(helpFor(name, width))).toEqual(words(helpFor(name)));
  }
});

test("a printed command is quoted for the platform's shells", () => {
  expect(inFolder("/my shop", "codex resume 1")).toBe("cd '/my shop' && codex resume 1");
  vi.spyOn(platform, "name", "get").mockReturnValue("windows");
  expect(inFolder("D:\\Ann's shop", "codex resume 1")).toBe('pushd "D:\\Ann\'s shop"\ncodex resume 1');
  expect(["origin/main", "it's $x"].map(shellWord)).toEqual(["origin/main", "'it''s $x'"]);
});
