import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { globSync } from "glob";
import { expect, test } from "vitest";
import { ROOT } from "../support/index.ts";

const LAYERS = [
  "entrypoints",
  "commands",
  "flows",
  "github",
  "report",
  "agents",
  "supervision",
  "lifecycle",
  "jobs",
  "changes",
  "workers",
  "sandbox",
  "git",
  "contract",
  "system",
];

/** Each file's imports: static, dynamic and of types alone. */
const imports = new Map(
  globSync("*/**/*.ts", { cwd: `${ROOT}/src`, posix: true }).map((file) => [
    file,
    [...readFileSync(`${ROOT}/src/${file}`, "utf8").matchAll(/"(\.[^"]+\.ts)"/g)].map(([, path]) =>
      posix.join(posix.dirname(file), path),
    ),
  ]),
);

function cyclesIn(graph) {
  const [cycles, seen] = [[], new Set()];
  function visit(file, path) {
    if (path.includes(file)) return cycles.push([...path.slice(path.indexOf(file)), file].join(" → "));
    if (seen.has(file)) return;
    seen.add(file);
    for (const target of graph.get(file) ?? []) visit(target, [...path, file]);
  }
  for (const file of graph.keys()) visit(file, []);
  return cycles;
}

test("every folder is a layer, and imports point one way, from the entry points down", () => {
  const layerOf = (file) => LAYERS.indexOf(file.split("/")[0]);
  expect([...imports.keys()].filter((file) => layerOf(file) < 0)).toEqual([]);
  const upward = [...imports].flatMap(([file, targets]) =>
    targets.filter((target) => layerOf(target) < layerOf(file)).map((target) => `${file} imports ${target}`),
  );
  expect(upward).toEqual([]);
});

test("no files import each other in a circle", () => {
  expect(cyclesIn(new Map(Object.entries({ a: ["b"], b: ["c"], c: ["b"] })))).toEqual(["b → c → b"]);
  expect(cyclesIn(imports)).toEqual([]);
});
