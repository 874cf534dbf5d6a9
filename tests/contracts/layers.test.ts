import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { globSync } from "glob";
import { expect, test } from "vitest";
import { ROOT } from "../support/index.ts";

const LAYERS = [
  "doors",
  "commands",
  "flows",
  "report",
  "agents",
  "jobs",
  "work",
  "workers",
  "git",
  "contract",
  "system",
];

test("imports point one way, from the front doors down", () => {
  const upward = globSync("*/**/*.ts", { cwd: `${ROOT}/src`, posix: true }).flatMap((file) =>
    [...readFileSync(`${ROOT}/src/${file}`, "utf8").matchAll(/"(\.[^"]+\.ts)"/g)]
      .map(([, path]) => posix.join(posix.dirname(file), path))
      .filter((target) => LAYERS.indexOf(target.split("/")[0]) < LAYERS.indexOf(file.split("/")[0]))
      .map((target) => `${file} imports ${target}`),
  );
  expect(upward).toEqual([]);
});
