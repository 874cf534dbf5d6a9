import { describe, expect } from "vitest";
import { installPlugin, turn } from "../support/hosts.ts";
import { BUGGY_CART, FINDING, FIX, otherThan, review, test, WORKERS } from "../support/index.ts";

describe.for(WORKERS)("the gate in the real %s", (name) => {
  test("blocks a defect, and passes once it is fixed", async ({ lab }) => {
    await installPlugin(lab, name);
    await lab.tandem(["setup", "--enable-review-gate"]);
    lab.write({ "buggy.txt": BUGGY_CART }, lab.root);
    lab.model.script = ({ agent, prompt, outputs }) => {
      if (prompt.includes('{"verdicts"'))
        return { json: { verdicts: [{ id: "1", verdict: "confirmed", reason: "It is so.", file: "", quote: "" }] } };
      if (agent !== name) return prompt.includes("items.length && total") ? review() : review(FINDING);
      const isBlocked = prompt.includes("review gate");
      if (outputs.length > 0) return { text: isBlocked ? "Fixed after the gate." : "Wrote the mean." };
      return { shell: isBlocked ? FIX : `cp ${lab.root}/buggy.txt cart.js` };
    };
    const { stdout } = await turn(lab, name, "add a mean", name === "claude" ? ["--allowedTools", "Bash"] : []);

    expect(stdout).toContain("Fixed after the gate.");
    const block = lab.model.requests.find(
      ({ agent, prompt }) => agent === name && prompt.includes("review gate"),
    ).prompt;
    for (const text of ["Mean of an empty cart is NaN", "--disable-review-gate"]) expect(block).toContain(text);
    expect(block).not.toContain("mcp__tandem__setup");
    expect(block).toContain("(confirmed)");
    const { jobs } = await lab.json(["status"]);
    expect(jobs.map(({ worker, result }) => [worker, result.verdict])).toEqual([
      [otherThan(name), "clean"],
      [otherThan(name), "findings"],
    ]);
  });
});

test("setup says when Codex does not trust the hooks", async ({ lab }) => {
  await installPlugin(lab, "codex");
  expect((await lab.tandem(["setup"])).stdout).toMatch(/hooks: +PROBLEM: not trusted.*Fix: start codex/);
});
