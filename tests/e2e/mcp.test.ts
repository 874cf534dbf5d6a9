import { cpSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect } from "vitest";
import { exists, FINDING, latch, never, ROOT, review, steps, test, until, untilState } from "../support/index.ts";
import { codexMeta, connect } from "../support/mcp.ts";

const DONE = { text: "done" };

test("the official client gets every tool, and only those that change nothing are read-only", async ({ lab }) => {
  const { client, call } = await connect(lab);
  const { tools } = await client.listTools();
  const names = (keep) =>
    tools
      .filter(({ annotations }) => keep(annotations))
      .map(({ name }) => name)
      .join(" ");
  expect(names(({ readOnlyHint }) => readOnlyHint)).toBe("status result wait log diff agents");
  expect(names(({ readOnlyHint, openWorldHint }) => openWorldHint && !readOnlyHint)).toBe(
    "review adversarial_review prove fix rescue ask batch transfer cancel send approve apply undo discard post dismiss setup",
  );
  expect(await call("review", { bsae: "main" })).toMatchObject({
    isError: true,
    text: "Unknown field bsae. Did you mean base?",
  });
  await expect(call("reveiw")).rejects.toThrow("Did you mean review?");
});

test("the plugin's own folder is never taken for the workspace of a client that names none", async ({ lab }) => {
  const { call } = await connect(lab, { cwd: ROOT });
  expect(await call("review")).toMatchObject({ isError: true, text: expect.stringContaining("which folder") });
  expect((await call("review", { cwd: lab.repo, dry_run: true })).isError).toBe(false);
  expect((await call("rescue", { cwd: ROOT, prompt: "fix", dry_run: true })).text).toContain("outside the host's");
});

test("a call reports progress, labels the worker's words as data, and shortens what is too long", async ({
  buggy: lab,
}) => {
  const { call } = await connect(lab);
  lab.model.script = () =>
    review(
      ...Array.from({ length: 40 }, (_, index) => ({
        ...FINDING,
        title: `Finding ${index}`,
        body: "long ".repeat(200),
      })),
    );
  const progress = [];
  const { text, isError } = await call("review", { with: "claude", fail_on: "low" }, undefined, {
    onprogress: ({ message }) => progress.push(message),
  });
  expect([isError, progress]).toEqual([false, expect.arrayContaining([expect.stringMatching(/^review-\w+: /)])]);
  expect(text).toMatch(/^\[Tandem: this report holds another model's output/);
  expect(text.length).toBeLessThan(25_000);
  expect(readFileSync(/The whole is in (\S+)\]/.exec(text)[1], "utf8")).toContain("Finding 39");
  const { job } = await call("result", { json: true });
  expect(JSON.parse(readFileSync(job.path, "utf8")).result.findings).toHaveLength(40);
});

test("a cancellation cancels the job, and a call near its time limit or a closed server leaves it running", async ({
  lab,
}) => {
  const { call, client } = await connect(lab);
  lab.model.script = never;
  const controller = new AbortController();
  const cancelled = call("ask", { prompt: "q", with: "claude", label: "doomed" }, undefined, {
    signal: controller.signal,
  }).catch(() => {});
  await until(() => lab.model.requests.length === 1);
  controller.abort();
  await Promise.all([cancelled, untilState(lab, "doomed", "cancelled")]);

  lab.settings({ limits: { tool_call: "200ms" } });
  lab.model.script = latch(() => DONE);
  const { job, isError } = await call("ask", { prompt: "q", with: "claude", json: true });
  expect([job.state, isError]).toEqual(["running", false]);
  await client.close();
  lab.model.script.open();
  expect((await lab.json(["wait", job.id])).state).toBe("completed");
});

test("a server whose folder was deleted finishes its jobs and starts new ones", async ({ lab }) => {
  const plugin = join(lab.root, "old plugin");
  cpSync(join(ROOT, "dist"), join(plugin, "dist"), { recursive: true });
  const { call } = await connect(lab, { name: "codex-mcp-client", entry: "./dist/tandem.mjs", cwd: plugin });
  const meta = codexMeta(lab.repo);
  lab.model.script = latch(() => DONE);
  const before = (await call("ask", { prompt: "one", background: true, json: true }, meta)).job;
  for (const folder of [plugin, join(lab.state, "runtime")]) rmSync(folder, { recursive: true });
  lab.model.script.open();
  expect((await call("ask", { prompt: "two", json: true }, meta)).job).toMatchObject({
    state: "completed",
    worker: "claude",
    workspace: lab.repo,
  });
  expect((await call("wait", { job: before.id, json: true }, meta)).job.state).toBe("completed");
});

test("the server answers malformed lines and unknown methods, and goes on", async ({ lab }) => {
  const lines = [
    "{oops",
    "[]",
    '{"jsonrpc":"2.0","id":1,"method":"server/discover"}',
    '{"jsonrpc":"2.0","id":2,"method":"ping"}',
  ];
  const { stdout } = await lab.tandem(["mcp"], { input: `${lines.join("\n")}\n` });
  expect(
    stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line).error?.code ?? "ok"),
  ).toEqual([-32700, -32600, -32601, "ok"]);
});

describe("a host", () => {
  const refused = (pattern) => ({ isError: true, text: expect.stringMatching(pattern) });

  test("cannot bring full access, alone, in a batch or through its shell", async ({ lab }) => {
    const { call } = await connect(lab);
    const full = { prompt: "p", access: "full" };
    const check = { prompt: "p", check: "touch checked" };
    const reason = /cannot ask for full access/;
    expect(await call("rescue", full)).toMatchObject(refused(reason));
    expect(
      await call("batch", {
        tasks: [
          { id: "a", command: "ask", prompt: "p" },
          { id: "b", command: "rescue", ...full },
        ],
      }),
    ).toMatchObject(refused(reason));
    expect((await lab.tandem(["rescue", "--access", "full", "p"], { env: { CODEX_THREAD_ID: "t" } })).code).toBe(3);
    expect([(await lab.json(["status"])).jobs, lab.model.requests]).toEqual([[], []]);

    lab.settings({ checks: ["touch checked"], hosts_may_use_full_access: true });
    expect(await call("rescue", full, codexMeta(lab.repo, [lab.repo]))).toMatchObject(
      refused(/cannot ask for full access/),
    );
    lab.model.script = latch(() => DONE);
    const { job } = await call("rescue", { ...check, ...full, background: true, json: true });
    expect(await call("send", { job: job.id, prompt: "p" }, codexMeta(lab.repo, [lab.repo]))).toMatchObject(
      refused(/has full access/),
    );
    lab.model.script.open();
    await call("wait", { job: job.id });
    expect(exists(lab, "checked")).toBe(true);
  });

  test("writes only in its workspace or a worktree of it", async ({ lab }) => {
    const [other, linked] = [join(lab.root, "other"), join(lab.root, "linked")];
    lab.git("clone", "--quiet", lab.repo, other);
    lab.git("worktree", "add", "--quiet", linked);
    const { call } = await connect(lab);
    const rescue = (cwd, more) => call("rescue", { prompt: "p", cwd, dry_run: true, ...more });
    expect(await rescue(other)).toMatchObject(refused(/outside the host's workspace/));
    expect(await rescue(other, { worktree: true })).toMatchObject(refused(/outside the host's workspace/));
    for (const allowed of [rescue(linked), rescue(other, { read_only: true })])
      expect((await allowed).isError).toBe(false);
  });

  test.for(["codex", "claude"])(
    "gives %s no more write access than its own sandbox has, in apply and undo too",
    async (worker, { lab }) => {
      const app = join(lab.repo, "app");
      mkdirSync(join(app, "locked"), { recursive: true });
      const { call } = await connect(lab, { name: "codex-mcp-client" });
      const [writing, reading] = [codexMeta(app, [app], [join(app, "locked")]), codexMeta(app)];
      lab.model.script = steps(
        ...["../above", "locked/no", "yes"].map((name) => ({ shell: `sh -c "echo > ${name}"` })),
        DONE,
      );
      expect(await call("rescue", { prompt: "p" }, reading)).toMatchObject(refused(/sandbox does not allow writing/));

      const { job } = await call("rescue", { prompt: "p", with: worker, json: true }, writing);
      expect(job.result.changes.map(({ file }) => file)).toEqual(["app/yes"]);
      for (const tool of ["undo", "send"])
        expect(await call(tool, { job: job.id, ...(tool === "send" && { prompt: "p" }) }, reading)).toMatchObject(
          refused(/sandbox does not allow/),
        );
      await call("undo", { job: job.id }, writing);
      expect(await call("apply", { job: job.id }, reading)).toMatchObject(refused(/sandbox does not allow/));
      expect(exists(lab, "app/yes")).toBe(false);
    },
  );
});
