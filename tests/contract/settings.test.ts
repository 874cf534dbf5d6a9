import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import fc from "fast-check";
import { expect, test } from "vitest";
import { loadSettings, SETTINGS_SCHEMA } from "../../src/contract/settings.ts";
import { violations } from "../../src/system/parsing/schema.ts";
import { folderWith, seeded, useEnvironment } from "../support/folder.ts";
import { ROOT, SAVED_AS } from "../support/index.ts";

function load(content) {
  useEnvironment({ XDG_CONFIG_HOME: folderWith({ "tandem/config.json": content }) });
  return loadSettings();
}

test("defaults fill in what the file leaves out", () => {
  expect(load('{"limits": {"parts": 5}}')).toMatchObject({
    limits: { parts: 5, workers: 4 },
    notices: true,
    gate: { severity: "high", verify: true },
  });
  expect(load("")).toEqual(load("{}"));
});

test.for(Object.keys(SAVED_AS))("settings saved %s are the same", (form) => {
  const text = '{\n  "workers": { "codex": { "model": "größe" } }\n}\n';
  expect(load(SAVED_AS[form](text))).toEqual(load(text));
});

test.for([
  ['{\n"limits": {\n"wokers": 2}}', "config.json:3: Unknown field limits.wokers. Did you mean workers?"],
  ['{\n"limits": {"idle": 90}}', "config.json:2: limits.idle must be text, not 90."],
  ['{"limits": {"workers": 0}}', "limits.workers must be at least 1"],
  ['{"default_worker": "gpt"}', 'default_worker must be one of codex, claude, gemini, opencode, not "gpt"'],
  ['{"workers": {"mine": {"model": "x"}}}', "workers.mine is not built in"],
  ['{\n"notices": false\n"fallback": 1}', "config.json:3: this is not valid JSON"],
  ['{\n"notices": no\n}', "config.json:2: this is not valid JSON"],
  [Buffer.from('{\n"default_worker": "é"}', "latin1"), "config.json:2: this is not UTF-8 or UTF-16"],
])("%s is refused with its place", ([content, message]) => {
  expect(() => load(content)).toThrow(message);
});

test("Tandem's own checker agrees with ajv on the published schema", () => {
  const byAjv = new Ajv().compile(JSON.parse(readFileSync(`${ROOT}/docs/config.schema.json`, "utf8")));
  const leaf = fc.constantFrom(0, 1, 1.5, 9000, 2e6, "", "90s", "0s", "high", "acp", true, null, [], ["a"], [1], {});
  const near = ({ properties, additionalProperties }) => {
    const children = Object.entries(properties ?? (additionalProperties ? { any: additionalProperties } : {}));
    if (children.length === 0) return leaf;
    const entry = fc.oneof(...children.map(([key, rule]) => near(rule).map((value) => ({ [key]: value }))));
    return fc.oneof({ arbitrary: entry, weight: 8 }, leaf, fc.constant({ stray: 1 }));
  };
  fc.assert(
    fc.property(near(SETTINGS_SCHEMA), (value) => (violations(SETTINGS_SCHEMA, value).length === 0) === byAjv(value)),
    seeded(3000),
  );
});
