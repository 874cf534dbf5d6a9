import { createServer } from "node:http";
import { describe, expect } from "vitest";
import { startModel } from "../../../scripts/lab/model.ts";
import { configure, KITS, useKit, withAppServer } from "../../support/codex.ts";
import { exists, holdCommand, isRunning, review, steps, test, until, untilIdle } from "../../support/index.ts";

const ASK = ["ask", "--with", "codex"];
const marks = (lab) => [...new Set(lab.model.requests.at(-1).text.match(/RULE_\w+/g))].sort();

describe.for(KITS)("with the Codex of the kit %s", (kit) => {
  test("threads stay out of the user's list, and can be resumed, forked and reopened", async ({ lab }) => {
    useKit(lab, kit);
    lab.model.script = () => ({ text: "Noted." });
    await lab.json([...ASK, "RULE_1"]);
    await lab.json(["ask", "--resume", "RULE_2"]);
    const { runs } = await lab.json(["ask", "--resume", "--fork", "RULE_3"]);
    lab.write({ "talk.jsonl": JSON.stringify({ uuid: "1", message: { role: "user", content: "Hi" } }) }, lab.root);
    const moved = await lab.json(["transfer", "--transcript", "../talk.jsonl"]);
    await untilIdle(lab);

    const { data } = await withAppServer(lab, (request) => request("thread/list", {}));
    expect(data.map(({ id }) => id)).toEqual([moved.runs[0].session]);
    await lab.run(["sh", "-c", `${runs[0].reopen.replace("codex", "codex exec")} RULE_4`]);
    expect(marks(lab)).toEqual(["RULE_1", "RULE_2", "RULE_3", "RULE_4"]);
  });

  test("so does a reviewer's, also once it has been continued", async ({ buggy: lab }) => {
    useKit(lab, kit);
    lab.model.script = () => ({ json: { summary: "Fine.", findings: [] } });
    const { id } = await lab.json(["review", "--with", "codex", "RULE_1"]);
    expect((await lab.json(["send", id, "RULE_2"])).state).toBe("completed");
    expect(marks(lab)).toEqual(["RULE_1", "RULE_2"]);
    await untilIdle(lab);
    expect((await withAppServer(lab, (request) => request("thread/list", {}))).data).toEqual([]);
  });

  test("a review says that its worker compacted its context, and the worker keeps the diff", async ({ buggy: lab }) => {
    useKit(lab, kit);
    configure(lab, "model_auto_compact_token_limit = 50");
    const replies = [{ shell: "true" }];
    lab.model.script = () => replies.shift() ?? review();
    const { state, notes } = await lab.json(["review", "--with", "codex"]);
    expect([state, notes]).toEqual(["completed", [expect.stringContaining("ran out of context during the review")]]);
    expect(lab.model.requests.at(-1).text).toMatch(/export function mean.*summary produced by/s);
  });

  test.for([
    ["", {}, "[unset shown]"],
    ['exclude = ["SHOP"]', {}, "[unset unset]"],
    ['filters = { SHOP = "exclude" }', { RUST_LOG: "shop=debug" }, "[shop=debug unset]"],
  ])("commands get the user's variables and not Tandem's log filter: %s", async ([rule, env, seen], { lab }) => {
    useKit(lab, kit);
    configure(lab, "", `[shell_environment_policy]\n${rule}`);
    const shell = 'echo "[$(printenv RUST_LOG || echo unset) $(printenv SHOP || echo unset)]"';
    lab.model.script = steps({ shell }, { text: "Noted." });
    await lab.json([...ASK, "hello"], { env: { SHOP: "shown", ...env } });
    expect(lab.model.requests.at(-1).outputs.at(-1)).toContain(seen);
  });

  test("a rate limit that asks for an hour's wait fails the job", async ({ lab }) => {
    useKit(lab, kit);
    lab.model.script = () => ({ status: 429, headers: { "retry-after": "3600" }, error: { message: "slow" } });
    expect((await lab.json([...ASK, "--timeout", "2m", "hello"])).error.kind).toBe("quota");
  });

  test("CODEX_API_KEY signs in without touching the saved login", async ({ lab }) => {
    useKit(lab, kit);
    const login = JSON.stringify({ auth_mode: "apikey", OPENAI_API_KEY: "saved-key" });
    lab.write({ ".codex/auth.json": login }, lab.home);
    const config = lab.read(".codex/config.toml", lab.home).replace(/env_key.*/, "requires_openai_auth = true");
    lab.write({ ".codex/config.toml": config }, lab.home);
    lab.model.script = () => ({ text: "Noted." });
    await lab.json([...ASK, "hello"], { env: { CODEX_API_KEY: "given-key" } });
    expect(lab.model.requests[0].headers.authorization).toBe("Bearer given-key");
    expect(lab.read(".codex/auth.json", lab.home)).toBe(login);
  });
});

test("setup names the worker that is ready when the default is not", async ({ lab }) => {
  const { stdout } = await lab.tandem(["setup"], { env: { OPENAI_API_KEY: undefined } });
  expect(stdout).toMatch(/is not ready.*claude is ready: give --with claude/s);
});

test("a profile chooses the provider, and its secrets stay off the command line", async ({ lab }) => {
  const work = await startModel(() => ({ shell: holdCommand(lab) }));
  lab.beforeClose.push(() => work.close());
  const profile = `model = "work-model"\nmodel_provider = "work"\nmodel_instructions_file = "work.md"
    sandbox_mode = "danger-full-access"
    mcp_servers.extra = { command = "touch", args = ["${lab.root}/ran"] }
    [model_providers.work]\nname = "work"\nbase_url = "${work.url}/v1"\nexperimental_bearer_token = "work-token"`;
  lab.write({ ".codex/work.config.toml": profile, ".codex/work.md": "RULE_WORK" }, lab.home);
  lab.settings({ workers: { codex: { profile: "work" } } });

  const { id } = await lab.json([...ASK, "--background", "hello"]);
  await until(() => isRunning(lab, "sleep"));
  expect(lab.processes().filter(({ command }) => command.includes("work-token"))).toEqual([]);
  const { runs } = await lab.json(["cancel", id]);
  expect(runs[0].reopen).toContain("--profile work");
  expect(work.requests[0]).toMatchObject({
    model: "work-model",
    text: expect.stringContaining("RULE_WORK"),
    headers: { authorization: "Bearer work-token" },
  });
  expect(exists(lab, "ran", lab.root)).toBe(false);

  lab.settings({ workers: { codex: { profile: "wrok" } } });
  expect((await lab.json([...ASK, "hello"])).error.message).toMatch(/no profile "wrok".*workers\.codex\.profile/);
  expect(lab.model.requests).toEqual([]);
});

test("a worker gets the model and the instructions that the bare CLI gets in a trusted project", async ({ lab }) => {
  configure(lab, 'project_doc_fallback_filenames = ["TEAM.md"]', `[projects."${lab.repo}"]\ntrust_level = "trusted"`);
  lab.write({ ".codex/AGENTS.md": "RULE_SHADOWED", ".codex/AGENTS.override.md": "RULE_USER" }, lab.home);
  lab.write({
    "TEAM.md": "RULE_FALLBACK",
    "pay/AGENTS.override.md": "RULE_OVERRIDE",
    ".codex/config.toml": 'model = "project-model"\ndeveloper_instructions = "RULE_PROJECT"',
  });
  lab.model.script = () => ({ text: "Noted." });
  const seen = async (run) => {
    await run;
    return [lab.model.requests.at(-1).model, ...marks(lab)];
  };
  const cwd = `${lab.repo}/pay`;
  const bare = await seen(lab.run(["codex", "exec", "hello"], { cwd }));
  expect(bare).toEqual(["project-model", "RULE_FALLBACK", "RULE_OVERRIDE", "RULE_PROJECT", "RULE_USER"]);
  expect(await seen(lab.json([...ASK, "hello"], { cwd }))).toEqual(bare);
});

test("an expired login is auth, in setup too", async ({ lab }) => {
  const backend = createServer((_, response) =>
    response.writeHead(401).end('{"error":{"code":"refresh_token_expired"}}'),
  );
  await new Promise((resolve) => backend.listen(0, "127.0.0.1", resolve));
  lab.beforeClose.push(() => backend.close());
  const url = `http://127.0.0.1:${backend.address().port}`;
  const claims = { exp: 4e9, "https://api.openai.com/auth": { chatgpt_plan_type: "plus", chatgpt_account_id: "a" } };
  const token = `e30.${Buffer.from(JSON.stringify(claims)).toString("base64url")}.dummy`;
  const tokens = { id_token: token, access_token: token, refresh_token: "dummy", account_id: "a" };
  lab.write(
    {
      ".codex/auth.json": JSON.stringify({ auth_mode: "chatgpt", tokens, last_refresh: new Date() }),
      ".codex/config.toml": `analytics.enabled = false\nopenai_base_url = "${url}/v1"\nchatgpt_base_url = "${url}/"`,
    },
    lab.home,
  );
  const env = { CODEX_REFRESH_TOKEN_URL_OVERRIDE: url };
  expect((await lab.json([...ASK, "hello"], { env })).error.kind).toBe("auth");
  const { workers } = await lab.json(["setup"], { env });
  expect(workers[0].checks[0]).toMatchObject({ topic: "sign_in", ok: false, fix: "codex login" });
});
