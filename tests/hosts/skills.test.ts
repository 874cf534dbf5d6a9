import { describe, expect } from "vitest";
import { approveInCodex, host, installPlugin, mention, relay, turn } from "../support/hosts.ts";
import { BUGGY_CART, FINDING, FIX, never, otherThan, ROOT, review, steps, test, WORKERS } from "../support/index.ts";

const WORDS = `mind "quotes", $HOME, \`ticks\`, a \\ and --write`;

/** Calls the tool that the skill names, as it reached the host's model. */
const asSkillSays = (input) => (request) => ({
  tandem: /Call the tool `mcp__tandem__(\w+)`/.exec(request.text)?.[1] ?? "no skill arrived",
  input,
});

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

  test("the host does not start a job unless the user allows it", async ({ buggy: lab }) => {
    await installPlugin(lab, name);
    lab.model.script = relay(name, { tandem: "rescue", input: { prompt: "fix it" } }, () => ({ text: "ran" }));
    const { stdout } = await turn(lab, name, "fix it with Tandem");
    expect(stdout).toMatch(/RELAYED.*(approval|permission|cancelled|rejected)/is);
    expect((await lab.json(["status"])).jobs).toEqual([]);
  });

  test("transfer carries the conversation into the other agent, where its command opens it", async ({ lab }) => {
    await installPlugin(lab, name);
    approveInCodex(lab, "transfer");
    lab.model.script = () => ({ text: "Noted: the port is 4711." });
    await turn(lab, name, "Remember that the cart is called Barnacle.");
    lab.model.script = relay(name, asSkillSays({}), () => ({ text: "We were naming a cart." }));
    const again =
      name === "codex"
        ? ["codex", "exec", "resume", "--last", mention(name, "transfer")]
        : ["claude", "-p", "--continue", mention(name, "transfer")];
    const [, session] = new RegExp(`Open it with: cd \\S+ && ${worker} (?:--)?resume (\\S+)`).exec(
      await host(lab, ...again),
    );

    await host(
      lab,
      ...(worker === "codex"
        ? ["codex", "exec", "resume", session, "Go on."]
        : ["claude", "-p", "--resume", session, "Go on."]),
    );
    const { agent, text } = lab.model.requests.at(-1);
    expect(agent).toBe(worker);
    for (const said of [
      "[User]\nRemember that the cart is called Barnacle.",
      "[Assistant]\nNoted: the port is 4711.",
      "We were naming a cart.",
    ])
      expect(text).toContain(said);
  });
});

test("a read-only Codex cannot write through a rescue", async ({ buggy: lab }) => {
  await installPlugin(lab, "codex");
  approveInCodex(lab, "rescue");
  lab.model.script = relay(
    "codex",
    { tandem: "rescue", input: { prompt: "fix it" } },
    steps({ shell: FIX }, { text: "done" }),
  );
  const { stdout } = await turn(lab, "codex", "go", ["-s", "read-only"]);
  expect(stdout).toContain("The host's sandbox does not allow writing");
  expect(lab.read("cart.js")).toBe(BUGGY_CART);
});

test("Claude Code's own validator accepts the plugin", async ({ lab }) => {
  for (const file of ["plugin.json", "marketplace.json"]) {
    expect(await host(lab, "claude", "plugin", "validate", "--strict", `${ROOT}/.claude-plugin/${file}`)).toMatch(
      /Validation passed/,
    );
  }
});

test("Codex offers the agents that setup installs, and the user's changes to them stay", async ({ lab }) => {
  lab.write(
    { ".codex/agents/tandem-security.toml": 'name = "mine"\ndescription = "My own."\ndeveloper_instructions = "x"\n' },
    lab.home,
  );
  const outcomes = async () =>
    Object.fromEntries(
      (await lab.json(["setup", "--install-agents"])).agents.map(({ path, outcome }) => [
        /tandem-(\w+)\.toml/.exec(path)[1],
        outcome,
      ]),
    );
  expect(await outcomes()).toMatchObject({ reviewer: "installed", rescuer: "installed", security: "kept" });
  const edited = `${lab.read(".codex/agents/tandem-rescuer.toml", lab.home)}# mine now\n`;
  lab.write({ ".codex/agents/tandem-rescuer.toml": edited }, lab.home);
  expect(await outcomes()).toMatchObject({ reviewer: "current", rescuer: "kept", security: "kept" });
  expect(lab.read(".codex/agents/tandem-rescuer.toml", lab.home)).toBe(edited);

  await turn(lab, "codex", "hello");
  const offered = JSON.stringify(lab.model.requests[0].body);
  for (const name of ["tandem-reviewer", "tandem-adversary", "tandem-verifier", "My own."])
    expect(offered).toContain(name);
});

test("claude -p ends its turn without waiting for a background job", async ({ buggy: lab }) => {
  await installPlugin(lab, "claude");
  lab.model.script = relay("claude", { tandem: "review", input: { background: true, label: "left" } }, never);
  expect((await turn(lab, "claude", "/tandem:review --background")).stdout).toContain("runs in the background");
  expect((await lab.json(["cancel", "left"])).state).toBe("cancelled");
});
