import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/index.ts";

const manifest = (path) => JSON.parse(readFileSync(join(ROOT, "tests", path, "package.json"), "utf8"));

test("the Agent SDK is that of the Claude Code which the tests run", () => {
  expect(manifest("protocols/node_modules/@anthropic-ai/claude-agent-sdk").claudeCodeVersion).toBe(
    manifest("hosts").dependencies["@anthropic-ai/claude-code"],
  );
});

test("every kind of message in it is handled or listed as ignored, and has the fields that Tandem reads", () => {
  const { status, stdout } = spawnSync("npx", ["tsc", "-p", "tests/protocols"], { cwd: ROOT, encoding: "utf8" });
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
});
