import { expect, test } from "vitest";
import { COMMANDS, checkInput } from "../../src/contract/commands.ts";
import { parseArguments } from "../../src/entrypoints/cli/arguments.ts";
import { helpFor } from "../../src/entrypoints/cli/help.ts";

function parse(...argv) {
  const { name, fields } = parseArguments(argv);
  return checkInput(name, fields, true);
}

test.for([
  [["rescue", "fix", "--model", "x", "it"], { prompt: "fix it", model: "x" }],
  [["--json", "--cwd=a b", "status"], { json: true, cwd: "a b" }],
  [["rescue", "--write the docs and use --model x"], { prompt: "--write the docs and use --model x" }],
  [["rescue", "--", "--model", "x"], { prompt: "--model x" }],
  [["ask", "- a list\n- of two", "-5"], { prompt: "- a list\n- of two -5" }],
  [["review", "--path", "a", "--path=b=c"], { path: ["a", "b=c"] }],
  [["rescue", "--resume-last", "x"], { prompt: "x", resume: true, resume_last: true }],
  [["wait", "a", "b"], { jobs: ["a", "b"] }],
  [["dismiss", "a", "2", "not", "real"], { job: "a", findings: ["2"], prompt: "not real" }],
  [["dismiss", "1,2", "3", "0", "is", "valid"], { findings: ["1", "2", "3"], prompt: "0 is valid" }],
  [["send", "a", "go", "on"], { job: "a", prompt: "go on" }],
  [["send", "go on"], { prompt: "go on" }],
  [["send", "a", "--prompt-file", "f"], { job: "a", prompt_file: "f" }],
])("%j", ([argv, input]) => {
  expect(parse(...argv)).toEqual(input);
});

test.for([
  [["review", "--worktree"], "Unknown flag --worktree for review"],
  [["review", "--staged"], "Did you mean --scope staged?"],
  [["review", "--fail-on", "HIGH"], "--fail-on must be one of"],
  [["review", "-b"], "Unknown flag -b"],
  [["review", "--base"], "--base needs a value"],
  [["review", "--base", "--json"], "--base needs a value"],
  [["review", "--base", ""], "--base needs a value"],
  [["review", "--base", "a", "--base", "b"], "--base is given twice"],
  [["review", "--verify=no"], "--verify takes no value"],
  [["review", "--scope", "all"], "scope must be one of auto, working-tree, staged, branch"],
  [["review", "--timeout", "soon"], "timeout must be like 90s or 20m"],
  [["review", "--timeout", "0s"], "timeout must be like"],
  [["review", "--background", "--wait"], "cannot be used together"],
  [["rescue", "--read-only", "--access", "full", "x"], "contradict"],
  [["rescue"], "The task is missing"],
  [["discard"], "The job is missing"],
  [["status", "a", "b"], 'Unexpected argument "b"'],
  [["constructor"], "Unknown command"],
])("%j is refused", ([argv, message]) => {
  expect(() => parse(...argv)).toThrow(message);
});

test("help lists every command, and every flag of each", () => {
  for (const [name, { flags }] of Object.entries(COMMANDS)) {
    expect(helpFor(undefined)).toContain(`  ${name} `);
    for (const flag of flags) expect(helpFor(name)).toContain(`--${flag.replaceAll("_", "-")}`);
  }
});
