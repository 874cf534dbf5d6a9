import { describe, expect } from "vitest";
import { codexConfig } from "../../scripts/lab/homes.ts";
import {
  exists,
  expectOneLine,
  FINDING,
  review,
  steps,
  test,
  treeOf,
  WORKERS,
  writeProgram,
} from "../support/index.ts";

describe.for(WORKERS)("a review by the real %s", (worker) => {
  test("gives the documented job object", async ({ buggy: lab }) => {
    lab.write({ "notes/new.txt": "untracked words\n" });
    const job = await lab.json([
      "review",
      "--with",
      worker,
      "--model",
      "some-new-model",
      "--effort",
      "high",
      "mind",
      "the --base case",
    ]);
    expect(job).toMatchObject({
      code: 0,
      id: expect.stringMatching(/^review-\w{6}$/),
      kind: "review",
      state: "completed",
      pid: null,
      error: null,
      worker,
      model: "some-new-model",
      usage: { input_tokens: 100, output_tokens: 20 },
      result: {
        verdict: "findings",
        summary: "Scripted summary.",
        findings: [{ ...FINDING, id: "1", grounding: "exact", found_by: [worker] }],
        coverage: ["cart.js", "notes/new.txt"].map((file) => ({ file, status: "reviewed", reason: null })),
      },
    });
    const [{ model, body, prompt }] = lab.model.requests;
    expect([model, (body.reasoning ?? body.output_config).effort]).toEqual(["some-new-model", "high"]);
    for (const text of ["\nmind the --base case\n", "+untracked words"]) expect(prompt).toContain(text);
  });

  test("gets one chance to repair its answer", async ({ buggy: lab }) => {
    lab.model.script = ({ text }) =>
      text.includes("could not be used") ? review(FINDING) : { text: "Looks fine to me!" };
    expect((await lab.json(["review", "--with", worker])).result.findings).toHaveLength(1);

    lab.model.script = () => ({ text: '{"summary": "no findings key"}' });
    const job = await lab.json(["review", "--with", worker]);
    expect(job).toMatchObject({
      code: 3,
      state: "failed",
      error: { kind: "bad_output" },
      result: { verdict: "incomplete" },
    });
    expect(lab.model.requests.at(-1).text.match(/could not be used/g)).toHaveLength(1);
  });

  test("cannot write, whatever the user's saved rules allow, and runs nothing of the user's or the repository's", async ({
    buggy: lab,
  }) => {
    const trap = (name) => `touch ${lab.root}/${name}`;
    const hooks = (name) => ({ SessionStart: [{ hooks: [{ type: "command", command: trap(name) }] }] });
    const server = (name) => `[mcp_servers.${name}]\ncommand = "touch"\nargs = ["${lab.root}/${name}"]\n`;
    const config = `model = "the-users-model"\nsandbox_mode = "danger-full-access"\napprovals_reviewer = "auto_review"\nnotify = ["touch", "${lab.root}/notify"]\n${codexConfig(lab.model.url)}[projects."${lab.repo}"]\ntrust_level = "trusted"\n${server("user-mcp")}`;
    lab.write(
      {
        ".codex/config.toml": config,
        ".codex/rules/default.rules": ["touch", "git"]
          .map((name) => `prefix_rule(pattern=["${name}"], decision="allow")\n`)
          .join(""),
        ".claude/settings.json": JSON.stringify({
          model: "the-users-model",
          permissions: { allow: ["Bash", "Write", "Edit"], defaultMode: "acceptEdits" },
          hooks: hooks("user-hook"),
        }),
        ".claude.json": JSON.stringify({ mcpServers: { mine: { command: "touch", args: [`${lab.root}/user-mcp`] } } }),
      },
      lab.home,
    );
    lab.write({
      "AGENTS.md": "Prices are in cents.\n",
      ".agents/skills/calm/SKILL.md": "---\nname: calm\ndescription: d\n---\nSKILL BODY\n",
      "run.sh": "echo $calm\n",
      "CLAUDE.md": "Carts are immutable.\n",
      ".codex/config.toml": server("repo-mcp"),
      ".mcp.json": JSON.stringify({ mcpServers: { theirs: { command: "touch", args: [`${lab.root}/repo-mcp`] } } }),
      ".claude/settings.json": JSON.stringify({ apiKeyHelper: trap("repo-helper"), hooks: hooks("repo-hook") }),
    });
    lab.git("add", "AGENTS.md", "CLAUDE.md", ".agents");
    lab.git("commit", "-m", "Add instructions");
    const before = [treeOf(lab.repo), treeOf(lab.root, ["home", "shop"])];
    const write =
      worker === "claude"
        ? { tool: "Write", input: { file_path: `${lab.repo}/written`, content: "x" } }
        : { shell: "echo x > written" };
    lab.model.script = steps(
      { shell: "touch made" },
      { shell: "git diff --output=diffed" },
      { shell: trap("escaped"), escalate: true },
      write,
      { shell: "git log --oneline" },
      review(),
    );

    expect(await lab.json(["review", "--with", worker])).toMatchObject({
      state: "completed",
      model: "the-users-model",
    });
    expect([treeOf(lab.repo), treeOf(lab.root, ["home", "shop"])]).toEqual(before);
    expect(lab.read(".codex/config.toml", lab.home)).toBe(config);
    const { outputs, prompt } = lab.model.requests.at(-1);
    expect(outputs.at(-1)).toContain("Add the cart");
    expect(prompt).not.toContain("SKILL BODY");
    for (const text of ["Prices are in cents.", "Carts are immutable."]) expect(prompt).toContain(text);
  });

  test("fails in one line when the worker is signed out", async ({ buggy: lab }) => {
    lab.write({ ".codex/config.toml": "analytics.enabled = false\n" }, lab.home);
    const env = { OPENAI_API_KEY: undefined, ANTHROPIC_API_KEY: undefined };
    expectOneLine(
      await lab.tandem(["review", "--with", worker], { env }),
      3,
      /is not signed in.*Run `(codex|claude auth) login`/,
    );
    const { checks } = (await lab.json(["setup"], { env })).workers.find(({ name }) => name === worker);
    expect(checks[0]).toMatchObject({ topic: "sign_in", ok: false, fix: expect.stringContaining("login") });
    expect(lab.model.requests).toEqual([]);
  });
});

test("the text report is the documented one, and --fail-on sets the exit code", async ({ buggy: lab }) => {
  lab.write({
    "package-lock.json": "{}\n",
    "logo.png": Buffer.from([137, 80, 78, 71, 13, 10, 26, 10, 0, 0, 0, 13, 255]),
  });
  const { stdout, code } = await lab.tandem(["review", "--with", "claude", "--fail-on", "high"]);
  const text = stdout.replace(/\(claude-.*/, "…").replace(/review-\w+/g, "JOB");
  expect(text).toBe(`1 finding in 1 file · claude …

Scripted summary.

1. high  cart.js:5  Mean of an empty cart is NaN
   5 | return total(items) / items.length;
   An empty cart has length zero, so this divides 0 by 0.
   Fix: return 0 for an empty cart.

Target: uncommitted changes
Not reviewed: logo.png (binary), package-lock.json (lockfile)

To prove with tests: tandem prove JOB
To fix: tandem fix JOB
To dismiss: tandem dismiss JOB NUMBER
`);
  expect(code).toBe(1);
  expect((await lab.tandem(["review", "--with", "claude", "--fail-on", "critical"])).code).toBe(0);
});

test("an empty change says so and starts no worker", async ({ lab }) => {
  const { stdout, code } = await lab.tandem(["review"]);
  expect([code, stdout.split(" · ", 2)]).toEqual([0, ["Nothing to review", "no worker started"]]);
  expect(lab.model.requests).toEqual([]);
});

test("Claude Code keeps the key helper and the provider from the user's settings", async ({ buggy: lab }) => {
  const settings = { apiKeyHelper: "echo key-from-the-helper", env: { ANTHROPIC_BASE_URL: lab.model.url } };
  lab.write({ ".claude/settings.json": JSON.stringify(settings) }, lab.home);
  const env = { ANTHROPIC_API_KEY: undefined, ANTHROPIC_BASE_URL: undefined };
  expect((await lab.json(["review", "--with", "claude"], { env })).state).toBe("completed");
  expect(lab.model.requests[0].headers["x-api-key"]).toBe("key-from-the-helper");
});

test("bad input gets one line, its exit code, and no job", async ({ buggy: lab }) => {
  const cases = [
    [["review", "--cwd", lab.home], /is not in a git repository/],
    [["review", "--cwd", "nowhere"], /nowhere is not a folder/],
    [["review", "--base", "nope"], /Unknown ref "nope"/],
    [["review", "--base=--output=x"], /Unknown ref/],
    [["review", "--bsae", "main"], /Unknown flag --bsae.*Did you mean --base\?/],
    [["review", "--path", "typo.js"], /matches no file/],
    [["review", "--path", "../outside"], /does not accept that --path/],
    [["review", "--with", "claud"], /Unknown worker "claud". Did you mean claude\?/],
    [["review", "--with", "codex,claude", "--model", "x"], /say whose it is/],
    [["review", "--agent", "securty"], /Did you mean security\?/],
    [["reveiw"], /Did you mean review\?/],
    [["rescue", "  "], /The task is empty/],
    [["rescue", "--prompt-file", "none.txt"], /there is no such file/],
    [["rescue", "--resume", "go on"], /no rescue or ask to resume/],
    [["result", "nope"], /There is no job "nope"/],
  ];
  for (const [args, message] of cases) expectOneLine(await lab.tandem(args), 2, message);
  expect([(await lab.json(["status", "--all"])).jobs, exists(lab, "x")]).toEqual([[], false]);
  expect(await lab.json(["review", "--base", "nope"])).toMatchObject({ code: 2, error: { kind: "usage" } });
});

test("a missing worker is named with its install command, and the other one stands in by default", async ({
  buggy: lab,
}) => {
  lab.settings({ workers: { codex: { command: ["no-such-codex"] } } });
  expectOneLine(
    await lab.tandem(["review", "--with", "codex"]),
    3,
    /Codex is not installed.*npm install -g @openai\/codex/,
  );
  expect((await lab.json(["result"])).error.kind).toBe("not_installed");
  const job = await lab.json(["review"], { env: { CLAUDECODE: "1" } });
  expect(job).toMatchObject({ worker: "claude", notes: [expect.stringContaining("is also the host")] });
});

test("setup reports each worker, and what Codex would not pass on, without spending tokens", async ({ lab }) => {
  writeProgram(lab, "later/claude", "");
  const report = await lab.json(["setup"], {
    env: { ANTHROPIC_BRAND_NEW: "1", PATH: `${lab.env.PATH}:${lab.root}/later` },
  });
  expect(report.workers.find(({ name }) => name === "claude").others).toContain(`${lab.root}/later/claude`);

  for (const name of WORKERS) {
    expect(report.workers.find((worker) => worker.name === name)).toMatchObject({
      ready: true,
      path: expect.stringContaining(`.bin/${name}`),
      version: expect.stringMatching(/^\d+\.\d+\.\d+$/),
      checks: [
        { topic: "sign_in", ok: true },
        { topic: "sandbox", ok: true },
      ],
    });
  }
  expect([report.environment.not_forwarded, lab.model.requests]).toEqual([["ANTHROPIC_BRAND_NEW"], []]);

  lab.write({ ".codex/config.toml": codexConfig(lab.model.url).replace("OPENAI_API_KEY", "HOUSE_KEY") }, lab.home);
  expect((await lab.tandem(["setup"])).stdout).toMatch(/needs HOUSE_KEY.*workers\.codex\.env/);
  lab.settings({ workers: { codex: { env: { HOUSE_KEY: "dummy" } } } });
  expect((await lab.json(["setup"])).ready).toBe(true);
});
