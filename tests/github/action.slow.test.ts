import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { parse } from "yaml";
import { PULL_URL } from "../../scripts/lab/github.ts";
import { BUGGY_CART, ENTRY, exists, FINDING, ROOT, writeProgram } from "../support/index.ts";
import { answerWith, test } from "./support.ts";

const action = parse(readFileSync(`${ROOT}/action.yml`, "utf8"));
const [step] = action.runs.steps;

/** Runs the step as a runner does, in a shallow checkout. */
async function runAction(lab, inputs) {
  const cwd = `${lab.root}/checkout`;
  if (!exists(lab, "checkout", lab.root))
    lab.git("clone", "--quiet", "--depth=1", lab.git("remote", "get-url", "origin"), cwd);
  const given = { with: "script", pr: PULL_URL, token: lab.env.GH_TOKEN, ...inputs };
  const filled = Object.entries(step.env).map(([name, expression]) => {
    const input = /inputs\.([\w-]+)/.exec(expression)[1];
    return [name, given[input] ?? action.inputs[input].default ?? ""];
  });
  const runner = { GITHUB_ACTION_PATH: ROOT, RUNNER_TEMP: lab.root, GITHUB_OUTPUT: `${lab.root}/outputs` };
  lab.write({ "step.sh": step.run, outputs: "" }, lab.root);
  const shell = ["bash", "--noprofile", "--norc", "-eo", "pipefail", `${lab.root}/step.sh`];
  const ran = await lab.run(shell, { cwd, env: { ...runner, ...Object.fromEntries(filled) } });
  return {
    ...ran,
    ...Object.fromEntries(
      lab
        .read("outputs", lab.root)
        .split("\n")
        .map((line) => line.split("=")),
    ),
  };
}

test("the action reviews, posts, writes SARIF and fails on a finding", async ({ lab, github }) => {
  github.push("refs/heads/main", { "later.js": "1\n" });
  const { code, stdout, json, sarif } = await runAction(lab, { "fail-on": "high" });
  expect({ code, comments: github.comments.length }).toEqual({ code: 1, comments: 1 });
  expect(stdout).toMatch(/^::stop-commands::(\S+)\n.*Mean of an empty cart.*\n::\1::\n$/s);
  expect(JSON.parse(readFileSync(json, "utf8")).result.findings).toHaveLength(1);
  expect(JSON.parse(readFileSync(sarif, "utf8")).runs[0].results).toHaveLength(1);
});

test("the action's inputs stay text, and a review that could not run fails the step", async ({ lab, github }) => {
  expect(step.run).not.toContain("${{");
  expect(
    await runAction(lab, { post: "false", model: `a"; touch ${lab.root}/ran; "$(touch ${lab.root}/ran)` }),
  ).toMatchObject({ code: 0 });
  expect(exists(lab, "ran", lab.root)).toBe(false);
  expect(await runAction(lab, { pr: "" })).toMatchObject({ code: 2, stdout: expect.stringMatching(/no pull request/) });
  expect(await runAction(lab, { token: "expired" })).toMatchObject({
    code: 3,
    stderr: expect.stringMatching(/gh auth login/),
  });
  expect(github.reviews).toEqual([]);
});

test("the pre-push recipe in docs/ci.md stops a push with a finding, and no other", async ({ lab, github }) => {
  const [, recipe] = /```sh\n#!\/bin\/sh\n(.*?)```/s.exec(readFileSync(`${ROOT}/docs/ci.md`, "utf8"));
  writeProgram(lab, "shop/.git/hooks/pre-push", recipe);
  writeProgram(lab, "bin/tandem", `exec node "${ENTRY}" "$@" --with script`);
  const push = (...args) =>
    lab.run(["git", "push", "origin", ...args], { env: { PATH: `${lab.root}/bin:${lab.env.PATH}` } });
  lab.git("fetch", "--quiet");
  lab.git("checkout", "--quiet", "-b", "mean");
  lab.write({ "cart.js": BUGGY_CART });
  lab.commit();
  lab.git("checkout", "--quiet", "main");

  expect(await push("mean")).toMatchObject({ code: 1, stdout: expect.stringContaining(FINDING.title) });
  expect(github.git("branch", "--list", "mean")).toBe("");
  answerWith(lab);
  expect((await push("mean")).code).toBe(0);
  lab.git("checkout", "--quiet", "mean");
  lab.write({ "tax.js": "export const tax = 0.2;\n" });
  lab.commit();
  expect((await push("mean")).code).toBe(0);
  expect(lab.read("prompt", lab.root)).not.toContain(FINDING.quote);
  answerWith(lab, FINDING);
  expect((await push("main:same", ":mean")).code).toBe(0);
});
