import { describe, expect } from "vitest";
import { approveInCodex, asSkillSays, installPlugin, mention, relay, turn } from "../support/hosts.ts";
import { FINDING, FIX, otherThan, review, steps, test, WORKERS } from "../support/index.ts";

const WORDS = `mind "quotes", $HOME, \`ticks\`, a \\ and --write`;

describe.for(WORKERS)("in the real %s", (name) => {
  const worker = otherThan(name);

  test.for([
    ["review", "You are reviewing a change"],
    ["adversarial-review", "find the reason it should not"],
  ])("%s goes to the other agent and comes back", async ([skill, role], { buggy: lab }) => {
    await installPlugin(lab, name);
    approveInCodex(lab, skill.replace("-", "_"));
    lab.model.script = relay(name, asSkillSays({ prompt: WORDS }), () => review(FINDING));
    const { stdout, code } = await turn(lab, name, `${mention(name, skill)} ${WORDS}`);

    expect(stdout).toMatch(
      new RegExp(
        `RELAYED.*another model's output.*1 finding in 1 file · ${worker} \\(.*cart.js:5  Mean of an empty cart is NaN`,
        "s",
      ),
    );
    expect(code).toBe(0);
    expect(lab.model.requests[0].text).toContain(WORDS);
    const [asked, ...more] = lab.model.requests.filter(({ agent }) => agent === worker);
    expect(more).toEqual([]);
    for (const text of [role, WORDS, "+  return total(items) / items.length;"]) expect(asked.prompt).toContain(text);
  });

  test("rescue has the other agent edit the workspace", async ({ buggy: lab }) => {
    await installPlugin(lab, name);
    approveInCodex(lab, "rescue");
    lab.model.script = relay(
      name,
      asSkillSays({ prompt: "fix the mean" }),
      steps({ shell: FIX }, { text: "Guarded the division." }),
    );
    const { stdout } = await turn(lab, name, `${mention(name, "rescue")} fix the mean`);
    expect(stdout).toMatch(new RegExp(`1 file changed · ${worker} .*Guarded the division.*modified cart.js`, "s"));
    expect(lab.read("cart.js")).toContain("items.length && total");
  });
});
