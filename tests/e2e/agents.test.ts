import { expect } from "vitest";
import { exists, expectOneLine, FINDING, ROOT, review, steps, test } from "../support/index.ts";

const markdown = (name, more = "") =>
  `---\nname: ${name}\ndescription: Use when: it matters\n${more}---\nYou are the ${name} from Markdown.\n`;
const toml = (name, more = "") =>
  `name = "${name}"\ndescription = "d"\ndeveloper_instructions = "You are the ${name} from TOML."\n${more}`;

test("agents are found in the repository, then the home, then built in, and one broken file hides no other", async ({
  lab,
}) => {
  lab.write({
    ".claude/agents/team/perf.md": markdown("perf"),
    ".codex/agents/broken.toml": 'name = "broken"\ndescription = \n',
    ".claude/agents/README.md": "Notes\n",
  });
  lab.write({ ".codex/agents/perf.toml": toml("perf"), ".codex/agents/security.toml": toml("security") }, lab.home);
  const { agents, errors, code } = await lab.json(["agents"]);
  expect(
    agents
      .filter(({ shadowed }) => !shadowed)
      .map(({ name, source }) => `${name} ${source}`)
      .slice(0, 3),
  ).toEqual(["perf repository", "security user", "adversary built-in"]);
  expect([code, errors]).toMatchObject([0, [{ line: 2 }]]);
  for (const args of [
    ["agents", "--validate"],
    ["ask", "--agent", "broken", "q"],
  ])
    expectOneLine(await lab.tandem(args), 2, /broken\.toml:2: this is not valid TOML/);
  expect((await lab.json(["ask", "--agent", "perf", "--dry-run", "q"])).agent).toBe("perf");
});

test("any agent runs on any worker, and its model goes only to the worker it was meant for", async ({ buggy: lab }) => {
  lab.write({
    ".claude/agents/reviewer.md": markdown("reviewer", "model: for-claude\n"),
    ".codex/agents/picky.toml": toml("picky", 'model = "for-codex"\n'),
  });
  lab.commit();
  lab.write({ "new.js": "x\n" });
  const seen = async (...flags) => {
    await lab.tandem(["review", ...flags]);
    const { model, prompt } = lab.model.requests.at(-1);
    return [model.startsWith("for-") && model, /You are (the \w+ from \w+|reviewing)/.exec(prompt)[1]];
  };
  expect(await seen("--with", "claude")).toEqual([false, "reviewing"]);
  expect(await seen("--with", "claude", "--agent", "reviewer")).toEqual(["for-claude", "the reviewer from Markdown"]);
  expect(await seen("--with", "codex", "--agent", "reviewer")).toEqual([false, "the reviewer from Markdown"]);
  expect(await seen("--with", "claude", "--agent", "picky")).toEqual([false, "the picky from TOML"]);
});

test("an agent may suggest a worker and narrow access, never widen it", async ({ lab }) => {
  lab.settings({ workers: { local: { type: "command", command: ["cat"] } } });
  lab.write({
    ".claude/agents/reader.md": markdown("reader", "tools: Read, Grep\nworker: claude\n"),
    ".claude/agents/loose.md": markdown("loose", "worker: local\n"),
    ".codex/agents/bold.toml": toml("bold", 'sandbox_mode = "danger-full-access"\n'),
  });
  const access = async (...args) => (await lab.json([...args, "--dry-run", "p"])).access;
  expect([await access("rescue", "--agent", "bold"), await access("ask", "--agent", "bold")]).toEqual([
    "write",
    "read",
  ]);
  expectOneLine(await lab.tandem(["ask", "--agent", "loose", "p"]), 2, /cannot confine/);

  lab.model.script = steps({ shell: "touch written" }, { text: "done" });
  expect(await lab.json(["rescue", "--agent", "reader", "--access", "full", "p"])).toMatchObject({
    worker: "claude",
    access: "read",
  });
  expect(exists(lab, "written")).toBe(false);
});

test("a command worker gets the prompt on standard input, can repair its answer, and is said to be unconfined", async ({
  buggy: lab,
}) => {
  const program = `const prompt = require("fs").readFileSync(0, "utf8");
    if (prompt.includes("\\ncrash\\n")) { console.error("out of memory"); process.exit(9); }
    console.log(prompt.includes("could not be used") && prompt.includes("items.length") ? ${JSON.stringify(JSON.stringify(review(FINDING).json))} : "hello");`;
  lab.write({ "runner.cjs": program }, lab.root);
  lab.settings({ workers: { local: { type: "command", command: ["node", `${lab.root}/runner.cjs`] } } });
  expect(await lab.json(["review", "--with", "local"])).toMatchObject({
    result: { findings: [{ found_by: ["local"] }] },
    notes: [expect.stringContaining("cannot confine")],
  });
  expectOneLine(await lab.tandem(["ask", "--with", "local", "crash"]), 3, /exit code 9.*out of memory/);
});

test("an ACP agent from the settings is allowed only what the job's access covers", async ({ lab }) => {
  lab.settings({
    default_worker: "mine",
    workers: { mine: { type: "acp", command: ["node", `${ROOT}/tests/support/sdk-agent.mjs`] } },
  });
  const text = async (...args) => (await lab.json([...args, "p"])).result.text;
  expect(await text("ask")).toBe("new, allowed: nothing");
  expect(await text("rescue", "--resume")).toBe("loaded, allowed: inside");
  expect(await text("rescue", "--access", "full")).toBe("new, allowed: inside outside git shell");
});

test("a job whose own role is the verifier names its worker, and can be continued", async ({ lab }) => {
  lab.model.script = () => ({ text: "FIRST ANSWER" });
  const { stdout } = await lab.tandem(["ask", "--with", "claude", "--agent", "verifier", "q"]);
  expect(stdout).toMatch(/^Answered · claude \(/);
  expect(await lab.json(["ask", "--resume", "more"])).toMatchObject({
    worker: "claude",
    notes: [expect.stringMatching(/^Continued/)],
  });
});
