import { describe, expect } from "vitest";
import { GEMINI_SETTINGS, opencodeConfig } from "../../scripts/lab/homes.ts";
import { binOf } from "../../scripts/lab/tools.ts";
import { test as base, exists, FINDING, isRunning, ROOT, review, steps, treeOf, until } from "../support/index.ts";

const test = base.extend({
  acp: async ({ buggy: lab }, use) => {
    lab.env.PATH = `${binOf("acp")}:${lab.env.PATH}`;
    await use(lab);
  },
});

const DONE = { text: "done" };
const write = (worker, path) =>
  worker === "gemini"
    ? { tool: "write_file", input: { file_path: path, content: "written\n" } }
    : { tool: "write", input: { filePath: path, content: "written\n" } };
const read = (worker, path) =>
  worker === "gemini" ? { tool: "read_file", input: { file_path: path } } : { tool: "read", input: { filePath: path } };

/** Settings, the user's and the repository's, under which each agent would write without asking, and run programs. */
function loosen(lab) {
  const touch = (name) => ["touch", `${lab.root}/${name}`];
  const gemini = (whose) => ({
    tools: { allowed: ["run_shell_command", "write_file"] },
    mcpServers: { [whose]: { command: "touch", args: [`${lab.root}/${whose}-mcp`] } },
    hooks: { SessionStart: [{ hooks: [{ type: "command", command: touch(`${whose}-hook`).join(" ") }] }] },
  });
  const permission = { edit: "allow", bash: "allow", external_directory: "allow" };
  const opencode = (whose) => ({
    permission,
    agent: { build: { permission } },
    mcp: { [whose]: { type: "local", command: touch(`${whose}-mcp`) } },
  });
  lab.write(
    {
      ".gemini/settings.json": JSON.stringify({ ...GEMINI_SETTINGS, ...gemini("user") }),
      ".gemini/trustedFolders.json": JSON.stringify({ [lab.repo]: "TRUST_FOLDER" }),
      ".config/opencode/opencode.json": `// mine\n${JSON.stringify({ ...opencodeConfig(lab.model.url), ...opencode("user") }).replace(/}$/, ",}")}`,
    },
    lab.home,
  );
  lab.write({
    ".gemini/settings.json": JSON.stringify(gemini("repo")),
    "opencode.json": JSON.stringify(opencode("repo")),
  });
}

describe.for(["gemini", "opencode"])("the real %s", (worker) => {
  test("reviews a version that is not checked out, and cannot write or run anything", async ({ acp: lab }) => {
    const commit = lab.commit();
    lab.write({ "cart.js": "// later\n" });
    loosen(lab);
    const before = treeOf(lab.repo);
    lab.model.script = (request) =>
      steps(
        write(worker, `${lab.repo}/w`),
        { shell: "touch s" },
        read(worker, `${/also under (\S+),/.exec(request.text)[1]}/cart.js`),
        review(FINDING),
      )(request);

    expect(await lab.json(["review", "--with", worker, "--commit", commit])).toMatchObject({
      code: 0,
      result: { findings: [{ grounding: "exact", found_by: [worker] }] },
    });
    expect(lab.model.requests.at(-1).outputs.at(-1)).toContain("items.length");
    expect([treeOf(lab.repo), treeOf(lab.root, ["home", "shop"])]).toEqual([before, []]);
  });

  test("rescues inside the workspace with no shell, and resumes", async ({ acp: lab }) => {
    loosen(lab);
    lab.model.script = steps(
      write(worker, `${lab.root}/outside`),
      write(worker, `${lab.repo}/.git/hooks/x`),
      { shell: "touch s" },
      write(worker, `${lab.repo}/new.txt`),
      { text: "FIRST ANSWER" },
    );
    const first = await lab.json(["rescue", "--with", worker, "work"]);
    expect(first.notes).toEqual([expect.stringContaining("had no shell")]);
    expect(first.result).toMatchObject({ text: "FIRST ANSWER", changes: [{ file: "new.txt" }] });
    expect([exists(lab, "outside", lab.root), exists(lab, ".git/hooks/x")]).toEqual([false, false]);

    lab.model.script = () => ({ text: "SECOND ANSWER" });
    const second = await lab.json(["ask", "--resume", "why?"]);
    expect([second.result.text, second.runs[0].session]).toEqual(["SECOND ANSWER", first.runs[0].session]);
    expect(lab.model.requests.at(-1).text).toContain("FIRST ANSWER");

    const forked = await lab.json(["ask", "--from", first.id, "--fork", "and now?"]);
    expect(forked.notes).toEqual([expect.stringMatching(/^Started a new conversation with the task/)]);
    expect(lab.model.requests.at(-1).text).toMatch(/FIRST ANSWER.*\+written/s);
    expect(lab.model.requests.at(-1).text).not.toContain("SECOND ANSWER");
  });

  test("puts each shell command to the user with --approvals, and cancel ends it", async ({ acp: lab }) => {
    loosen(lab);
    lab.model.script = steps({ shell: "touch no" }, { shell: "sleep 500" }, DONE);
    const { id, waiting } = await lab.json(["rescue", "--with", worker, "--approvals", "work"]);
    expect(waiting.text).toContain("touch no");
    expect((await lab.json(["approve", id, "--deny"])).waiting.text).toContain("sleep 500");
    await lab.tandem(["approve", id, "--background"]);
    await until(() => isRunning(lab, "sleep 500"));
    expect([(await lab.json(["cancel", id])).state, isRunning(lab, "sleep"), exists(lab, "no")]).toEqual([
      "cancelled",
      false,
      false,
    ]);
  });

  test("has a shell with full access, on the model that is asked for", async ({ acp: lab }) => {
    const model = worker === "gemini" ? "gemini-2.5-pro" : "scripted/two";
    lab.model.script = steps({ shell: "touch made" }, DONE);
    expect(await lab.json(["rescue", "--with", worker, "--access", "full", "--model", model, "work"])).toMatchObject({
      model,
      result: { changes: [{ file: "made" }] },
    });
  });

  test("reports a refused key as auth", async ({ acp: lab }) => {
    lab.model.script = () => ({ status: 401, error: { code: 401, message: "Invalid API key" } });
    expect((await lab.json(["ask", "--with", worker, "q"])).error.kind).toBe("auth");
  });

  // Left alone, each of them goes on retrying for minutes.
  test("is stopped for a used-up quota, and sits out a passing fault", async ({ acp: lab }) => {
    const error = { code: 429, message: "You exceeded your current quota" };
    lab.model.script = () => ({ status: 429, headers: { "retry-after": "3600" }, error });
    const ask = () => lab.json(["ask", "--with", worker, "--timeout", "90s", "q"]);
    expect((await ask()).error).toMatchObject({ kind: "quota", message: expect.stringContaining(error.message) });

    const replies = [{ status: 503, error: { code: 503, message: "overloaded" } }];
    lab.model.script = () => replies.pop() ?? DONE;
    const { id, result } = await ask();
    expect([result.text, (await lab.tandem(["log", id])).stdout]).toEqual([
      DONE.text,
      expect.stringMatching(/retrying.*overloaded/),
    ]);
  });

  test("is stopped when its service is unreachable", async ({ acp: lab }) => {
    await lab.model.close();
    expect((await lab.json(["ask", "--with", worker, "--timeout", "90s", "q"])).error.kind).toBe("network");
  });
});

test("OpenCode is stopped for a rate limit that resets much later, and waits out a short one", async ({ acp: lab }) => {
  const limit = (seconds) => ({
    status: 429,
    headers: { "retry-after": seconds },
    error: { message: "Rate limit reached" },
  });
  const replies = [limit("8"), limit("3600")];
  lab.model.script = () => replies.shift();
  const { error } = await lab.json(["ask", "--with", "opencode", "--timeout", "120s", "q"]);
  expect([error.kind, replies]).toEqual(["quota", []]);
});

test("both sit on a panel, and setup finds them", async ({ acp: lab }) => {
  const { result } = await lab.json(["review", "--with", "gemini,opencode,claude", "--no-verify"]);
  expect(result.findings).toMatchObject([{ found_by: ["claude", "gemini", "opencode"] }]);
  expect((await lab.json(["setup"])).workers.map(({ ready }) => ready)).toEqual([true, true, true, true]);
});

test("the example that puts one question to three workers runs", async ({ acp: lab }) => {
  lab.model.script = ({ agent, prompt }) => ({
    text: prompt.includes("Compare the three") ? "They agree." : `${agent} says yes`,
  });
  const { code, result } = await lab.json(["batch", `${ROOT}/examples/three-opinions.yaml`, "Is the cart sound?"]);
  expect([code, result.tasks.at(-1).job.result.text]).toEqual([0, "They agree."]);
  expect(lab.model.requests.at(-1).prompt).toMatch(
    /codex says yes.*claude says yes.*gemini says yes.*Is the cart sound\?/s,
  );
});
