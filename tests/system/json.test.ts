import { expect, test } from "vitest";
import { parseJson, parseStrictJson } from "../../src/system/parsing/user-files.ts";

test.for([
  ['// mine\n{ "a": 1, /* "b": 2,\n */ "c": [1, 2,], // last\n}', { a: 1, c: [1, 2] }],
  ['{"url": "http://x/*y*/", "text": "a,]\\",}\\\\", }', { url: "http://x/*y*/", text: 'a,]",}\\' }],
  ['{ // it\'s "open\n "a": 1 }', { a: 1 }],
  ['// { "a": 1 }\n', {}],
])("%j is read as it is meant", ([text, value]) => {
  expect(parseJson(text, "f")).toEqual(value);
  expect(() => parseStrictJson(text, "f")).toThrow("not valid JSON");
});

test.for([
  ['/* one\ntwo */ {\n"a": 1\n"b": 2 }', 4],
  ['{\n"a": 1 /* never closed\n}', 2],
  ["[1,\n,]", 2],
  ["{,}", 1],
])("the fault in %j is reported at its line", ([text, line]) => {
  expect(() => parseJson(text, "f")).toThrow(`f:${line}: this is not valid JSON`);
});

test("a text of megabytes is read or refused", () => {
  expect(parseJson(JSON.stringify("\n".repeat(1_900_000)), "f")).toHaveLength(1_900_000);
  expect(() => parseJson("/* ".repeat(1_000_000), "f")).toThrow("not valid JSON");
});
