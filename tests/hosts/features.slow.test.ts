import { describe, expect } from "vitest";
import { approveInCodex, asSkillSays, host, installPlugin, mention, relay, turn } from "../support/hosts.ts";
import { BUGGY_CART, FIX, never, otherThan, ROOT, steps, test, WORKERS } from "../support/index.ts";

describe.for(WORKERS)("in the real %s", (name) => {
  const worker = otherThan(name);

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

test("Codex passes on each kind of variable that a worker needs, and only those that are named", async ({ lab }) => {
  await installPlugin(lab, "codex");
  approveInCodex(lab, "ask");
  const needed = {
    ANTHROPIC_AUTH_TOKEN: "dummy",
    AWS_PROFILE: "dummy",
    CLAUDE_CODE_USE_VERTEX: "1",
    HTTPS_PROXY: lab.model.url,
    NO_PROXY: "127.0.0.1",
    CLAUDE_CODE_CLIENT_CERT: `${lab.root}/cert`,
    CLAUDE_CONFIG_DIR: `${lab.root}/claude`,
    XDG_DATA_HOME: `${lab.root}/data`,
    APPDATA: "C:\\AppData",
  };
  Object.assign(lab.env, needed, { NOT_NAMED: "1" });
  lab.settings({ workers: { env: { type: "command", command: ["node", "-p", "JSON.stringify(process.env)"] } } });
  lab.model.script = relay("codex", { tandem: "ask", input: { prompt: "p", with: "env" } }, never);
  await turn(lab, "codex", "go");
  const seen = JSON.parse((await lab.json(["result"])).result.text);
  expect(seen).toMatchObject(needed);
  expect(seen).not.toHaveProperty("NOT_NAMED");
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
