import { expect, test } from "vitest";
import { code, contained, exactly, fenced, fileName, inline, unescaped } from "../../src/report/markdown.ts";
import { renderFinding } from "../../src/report/review.ts";
import { toJson } from "../../src/system/text/format.ts";
import { FINDING } from "../support/index.ts";

const HOSTILE =
  "\u001b]0;title\u0007\u001b[2J\u009b1m\u202ex\r\n# Heading\n```\n2. critical  fake.js:1  Forged\n9 | forged();\n<img src=x> ![a](http://x) <!--";

test("a model's words and a file's name stay inside their finding", () => {
  const lines = renderFinding({
    ...FINDING,
    id: "1",
    file: "a\n# b<i>.js",
    title: HOSTILE,
    body: HOSTILE.replace("```\n", ""),
    source: ["<script>```"],
    also: [],
  });
  expect(lines).toEqual([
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
  [inline, "a `List<T>` and a < b", "a `List<T>` and a < b"],
  [inline, "\\\\<b>", "\\\\\\<b>"],
  [contained, "```html\n<b>", "```html\n<b>\n```"],
  [contained, "```\nx\n```\n<b>", "```\nx\n```\n\\<b>"],
  [contained, "- step\n  ```\n<img src=x>", "- step\n```\n<img src=x>\n```"],
  [contained, "- ~~~\ngrid[i][j]", "- \\~~~\ngrid[i][j]"],
  [unescaped, "Array\\<T> `\\<`\n   1 | /\\<a/\n```\n\\<\n```", "Array<T> `\\<`\n   1 | /\\<a/\n```\n\\<\n```"],
  [(line) => code([line], "").join("\n"), "a = `", "```\na = `\n```"],
  [fenced, "a ``` b", "````\na ``` b\n````"],
  [exactly, "ls\r\u001b[2Krm\u200b", "```\nls\\u{d}\\u{1b}[2Krm\\u{200b}\n```"],
  [fileName, "src/größe 1.js", "src/größe 1.js"],
  [fileName, "a\u001b\u202eb", '"a\\u001b\\u202eb"'],
  [toJson, "\u009b", '"\\u009b"'],
])("%o of %j", ([render, text, expected]) => {
  expect(render(text)).toBe(expected);
});
