import { expect, test } from "vitest";
import { code, exactly, literal, prose } from "../../src/report/blocks.ts";
import { findingReport } from "../../src/report/finding.ts";
import { toMarkdown } from "../../src/report/markdown.ts";
import { fileName } from "../../src/report/text.ts";
import { toJson } from "../../src/system/text/format.ts";
import { finding } from "../support/results.ts";

const HOSTILE =
  "\u001b]0;title\u0007\u001b[2J\u009b1m\u202ex\r\n# Heading\n```\n2. critical  fake.js:1  Forged\n9 | forged();\n<img src=x> ![a](http://x) <!--";

test("a model's words and a file's name stay inside their finding", () => {
  const hostile = { file: "a\n# b<i>.js", title: HOSTILE, body: HOSTILE.replace("```\n", ""), source: ["<script>```"] };
  expect(toMarkdown(findingReport(finding(hostile)), null).split("\n")).toEqual([
    '1. high  "a\\n# b\\<i>.js":5  x # Heading \\`\\`\\` 2. critical fake.js:1 Forged 9 | forged(); \\<img src=x> \\![a\\](http://x) \\<!--',
    "   ````",
    "   5 | <script>```",
    "   ````",
    "   x",
    "   \\# Heading",
    "   2\\. critical  fake.js:1  Forged",
    "   9\\ | forged();",
    "   \\<img src=x> \\![a\\](http://x) \\<!--",
    "   Fix: return 0 for an empty cart.",
  ]);
});

test.for([
  [literal("a `List<T>` and a < b"), "a `List<T>` and a < b"],
  [literal("\\\\<b>"), "\\\\\\<b>"],
  [literal("src/__tests__/db.js:5, **/*.js and snake_case"), "`src/__tests__/db.js:5`, `**/*.js` and snake_case"],
  [literal("C:\\me\\.codex HEAD~2..HEAD~1"), "`C:\\me\\.codex` `HEAD~2..HEAD~1`"],
  [literal("__a__<b>"), "\\_\\_a\\_\\_\\<b>"],
  [prose("**Mind** _this_: **src/__tests__/a.js**."), "**Mind** _this_: **`src/__tests__/a.js`**."],
  [prose("```html\n<b>"), "```html\n<b>\n```"],
  [prose("```\nx\n```\n<b>"), "```\nx\n```\n\\<b>"],
  [prose("- step\n  ```\n<img src=x>"), "- step\n```\n<img src=x>\n```"],
  [prose("- ~~~\ngrid[i][j]"), "- \\~~~\ngrid[i][j]"],
  [code("a ``` b"), "````\na ``` b\n````"],
  [exactly("ls\r\u001b[2Krm\u200b"), "```\nls\\u{d}\\u{1b}[2Krm\\u{200b}\n```"],
])("a host gets %j", ([block, expected]) => {
  expect(toMarkdown(block, "claude")).toBe(expected);
});

test.for([
  ["To fix: `tandem fix r-1`", "claude", "To fix: `/tandem:fix r-1`"],
  ["To fix: `tandem fix r-1`", "codex", "To fix: `$tandem:fix r-1`"],
  ["To fix: `tandem fix r-1`", "mcp", "To fix: ask for Tandem's `fix r-1`"],
  ["To fix: `tandem fix r-1`", null, "To fix: tandem fix r-1"],
  ["Run `tandem apply r-1` or `tandem undo r-1`.", "codex", "Ask for Tandem's `apply r-1` or Tandem's `undo r-1`."],
  [
    'No job "`tandem log`". `tandem status` lists them.',
    "codex",
    'No job "`tandem log`". `$tandem:status` lists them.',
  ],
  [[literal("Run `tandem undo`"), prose("Run `tandem undo`")], "claude", "Run `tandem undo`\n\nRun `tandem undo`"],
])("the step in %j works for %s", ([report, host, expected]) => {
  expect(toMarkdown(report, host)).toBe(expected);
});

test.for([
  [fileName, "src/größe 1.js", "src/größe 1.js"],
  [fileName, "a\u001b\u202eb", '"a\\u001b\\u202eb"'],
  [toJson, "\u009b", '"\\u009b"'],
])("%o of %j", ([render, text, expected]) => {
  expect(render(text)).toBe(expected);
});
