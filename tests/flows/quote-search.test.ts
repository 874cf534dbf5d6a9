import fc from "fast-check";
import { expect, test } from "vitest";
import { locate, SearchableFile } from "../../src/flows/review/quote-search.ts";
import { seeded } from "../support/folder.ts";

const VERSIONS = {
  old: new SearchableFile(["function f(a) {", "  check(a);", "  return a;", "}"]),
  new: new SearchableFile([
    "function f(a) {",
    "  return a + 1;",
    "}",
    "function g(a) {",
    "  return a + 1;",
    "}",
    "- a list item",
    "404 not found",
  ]),
};

test.for([
  ["return a + 1;", 2, "new 2-2 exact"],
  ["return a + 1;", 4, "new 5-5 moved"],
  ["function f(a){return a+1;}", 1, "new 1-3 exact"],
  ["+  return a + 1;\n }", 5, "new 5-6 exact"],
  ["4 +function g(a) {\n5 +  return a + 1;", 9, "new 4-5 moved"],
  ["5 | return a + 1;", 5, "new 5-5 exact"],
  ["```js\nfunction g(a) {\n...\n}\n```", 4, "new 4-6 exact"],
  ["-  return a;\n+  return a + 1;", 2, "new 2-2 exact"],
  ["check(a);", 2, "old 2-2 exact"],
  [" function f(a) {\n-  check(a);", 7, "old 1-2 moved"],
  ["- a list item", 7, "new 7-7 exact"],
  ["404 not found", 8, "new 8-8 exact"],
  [" function f(a) {\n-  invented();", 1, "nowhere"],
  ["return a + 2;", 2, "nowhere"],
  ["}", 3, "nowhere"],
  ["", 1, "nowhere"],
])("%j claimed at line %i is %s", ([quote, line, expected]) => {
  const found = locate(quote, { start: line, end: line }, VERSIONS);
  expect(found ? `${found.side} ${found.start}-${found.end} ${found.exact ? "exact" : "moved"}` : "nowhere").toBe(
    expected,
  );
});

test("a quote is found again under any line drift, indentation and diff marks", () => {
  const filler = fc.array(fc.constantFrom("", "}", "  return;", "// note"), { maxLength: 200, size: "max" });
  const code = fc
    .array(fc.string(), { minLength: 1, maxLength: 5 })
    .map((texts) => texts.map((text, index) => `call_${index}(${text});`));
  fc.assert(
    fc.property(
      filler,
      code,
      filler,
      fc.integer({ min: 1, max: 500 }),
      fc.constantFrom("", "\t", "+", "+   ", "12 +"),
      (above, lines, below, claim, prefix) => {
        const searchable = new SearchableFile([...above, ...lines.map((line) => `    ${line}`), ...below]);
        const found = locate(
          lines.map((line) => prefix + line).join("\r\n"),
          { start: claim, end: claim },
          { new: searchable },
        );
        expect(found).toEqual({
          side: "new",
          start: above.length + 1,
          end: above.length + lines.length,
          exact: claim === above.length + 1,
        });
      },
    ),
    seeded(500),
  );
});

test("a removed line is not mistaken for its twin that lives on", () => {
  const [old, kept] = [
    ["guard();", "a();", "guard();", "b();"],
    ["guard();", "a();", "b();"],
  ].map((lines) => new SearchableFile(lines));
  expect(locate("guard();", { start: 3, end: 3 }, { old, new: kept })).toEqual({
    side: "old",
    start: 3,
    end: 3,
    exact: true,
  });
  expect(locate("b();", { start: 4, end: 4 }, { old, new: kept })).toEqual({
    side: "new",
    start: 3,
    end: 3,
    exact: false,
  });
});
