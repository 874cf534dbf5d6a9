import { readdirSync, readFileSync } from "node:fs";
import { Ajv2020 } from "ajv/dist/2020.js";
import { expect } from "vitest";
import { COMMANDS, checkInput } from "../../src/contract/commands.ts";
import { parseArguments } from "../../src/entrypoints/cli/arguments.ts";
import { SKILLS as NAMED_IN_RESULTS } from "../../src/report/next-steps.ts";
import { ROOT, test } from "../support/index.ts";
import { connect } from "../support/mcp.ts";

const SKILLS = [
  "adversarial-review",
  "ask",
  "batch",
  "cancel",
  "fix",
  "prove",
  "rescue",
  "result",
  "review",
  "setup",
  "status",
  "transfer",
];
const read = (name) => readFileSync(`${ROOT}/skills/${name}/SKILL.md`, "utf8");

test("these are the skills", () => {
  expect(readdirSync(`${ROOT}/skills`)).toEqual(SKILLS);
  expect(NAMED_IN_RESULTS).toEqual(SKILLS);
});

test.for(SKILLS)("%s names its one call, and what to do when that fails", (name) => {
  const tool = name.replace("-", "_");
  expect(read(name)).toContain(
    `\nCall the tool \`mcp__tandem__${tool}\` (in Claude Code, \`mcp__plugin_tandem_tandem__${tool}\`) once.\n`,
  );
  expect(read(name)).toMatch(new RegExp(`^allowed-tools: mcp__plugin_tandem_tandem__${tool}\\b`, "m"));
  expect(read(name).replaceAll("\n", " ")).toContain(
    "If the tool fails, say so with its message, and never answer in the worker's place.",
  );
});

test("the call that each skill shows fits the server's schema, and means what the same words mean in a terminal", async ({
  lab,
}) => {
  const { tools } = await (await connect(lab)).client.listTools();
  for (const name of SKILLS) {
    const [, words, json] = /For `(.*)`, the call is:\n\n```json\n(.*)\n```/.exec(read(name));
    const call = JSON.parse(json);
    const { inputSchema } = tools.find((tool) => tool.name === name.replace("-", "_"));
    expect(new Ajv2020().validate(inputSchema, call), name).toBe(true);
    const leading = words
      .slice(0, words.length - (call.prompt?.length ?? 0))
      .split(" ")
      .filter(Boolean);
    expect(checkInput(name, parseArguments([name, ...leading, ...(call.prompt ? [call.prompt] : [])]).fields)).toEqual(
      call,
    );
  }
});

test("a skill that starts a job has Codex wait for it in one call", () => {
  const waiting = SKILLS.filter((name) => read(name).includes('`// @exec: {"yield_time_ms": 1500000}`'));
  expect(waiting).toEqual(SKILLS.filter((name) => COMMANDS[name].flags.includes("dry_run")));
});

test("the host's model may start a review by itself", () => {
  expect(read("review")).not.toContain("disable-model-invocation");
});
