import { expect, test } from "vitest";
import { judge } from "../../src/flows/proofs/trial.ts";

const TEST = [{ file: "a.test.js", before: null, after: {} }];
const FIX = [{ file: "helper.js", before: null, after: {} }];
const ran = (exit_code, output = `exit ${exit_code}`) => ({ exit_code, output });

test.for([
  ["fails twice and then passes", [ran(1), ran(1), ran(0)], "proved", /^$/],
  ["passes without the fix", [ran(0), ran(0)], "not_reproduced", /passes without/],
  ["fails and then passes without the fix", [ran(1), ran(0)], "inconclusive", /flaky/],
  ["passes and then fails without the fix", [ran(0), ran(1)], "inconclusive", /flaky/],
  ["fails with the fix", [ran(1), ran(1), ran(2)], "inconclusive", /still fails/],
  ["lacks its program", [ran(127)], "inconclusive", /missing/],
  ["hangs the second time", [ran(1), { ...ran(null), stopped: "timeout" }], "inconclusive", /limits\.check/],
  [
    "hangs with the fix",
    [ran(1), ran(1), { ...ran(null), stopped: "timeout" }],
    "inconclusive",
    /With the fix.*limits\.check/,
  ],
  ["needs a file of the fix", [ran(1, "Cannot find module './helper.js'"), ran(1)], "inconclusive", /want of helper/],
])("a command that %s", async ([, runs, status, reason]) => {
  const applied = [];
  const verdict = await judge(
    { test: TEST, fix: FIX, newNames: ["helper"] },
    async (steps) => runs[applied.push(steps.length) - 1],
  );
  expect(verdict).toMatchObject({ status, reason: expect.stringMatching(reason) });
  expect(applied).toEqual([1, 1, 2].slice(0, runs.length));
  if (status === "proved") expect(verdict.output).toBe("exit 1");
});
