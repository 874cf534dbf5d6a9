import { describe, expect } from "vitest";
import { never, otherThan, steps, test, until, WORKERS, workerOf, writeProgram } from "../support/index.ts";

const QUOTA = {
  status: 429,
  headers: { "retry-after": "3600" },
  error: { type: "usage_limit_reached", message: "You have hit your usage limit" },
};
const DONE = { text: "done" };

describe.for(WORKERS)("the real %s", (worker) => {
  const ask = (lab, ...flags) => lab.json(["ask", "--with", worker, ...flags, "q"]);

  // Left alone, a worker makes eleven requests over three minutes for some of these.
  test.for([
    ["auth", { status: 401, error: { type: "authentication_error", message: "invalid x-api-key" } }],
    ["quota", QUOTA],
    ["quota", { ...QUOTA, error: { type: "rate_limit_error", message: "slow" } }],
    [
      "model",
      {
        status: 404,
        error: { type: "not_found_error", code: "model_not_found", message: "The model `x` does not exist" },
      },
    ],
    [
      "too_large",
      {
        status: 400,
        error: {
          type: "invalid_request_error",
          code: "context_length_exceeded",
          message: "prompt is too long: 300000 tokens > 200000 maximum",
        },
      },
    ],
  ])("fails with %s after a few requests", async ([kind, reply], { lab }) => {
    lab.model.script = () => reply;
    expect(await ask(lab)).toMatchObject({ code: 3, state: "failed", error: { kind } });
    expect(lab.model.requests.length).toBeLessThanOrEqual(6);
  });

  test("fails with network when its service is unreachable", async ({ lab }) => {
    await lab.model.close();

    expect((await ask(lab)).error).toMatchObject({
      kind: "network",
      message: expect.stringContaining("cannot reach its service"),
    });
  });

  test("is stopped by the idle deadline, but not while a command runs", async ({ lab }) => {
    lab.settings({ limits: { idle: "15s" } });
    lab.model.script = ({ outputs }) => (outputs.length === 0 ? { shell: "sleep 16; echo tests passed" } : never());
    const job = await lab.json(["rescue", "--with", worker, "work"]);
    expect(job).toMatchObject({
      code: 124,
      error: { kind: "timeout", message: expect.stringContaining("limits.idle") },
    });
    expect(lab.model.requests.at(-1).outputs[0]).toContain("tests passed");
  });

  test("fails when it is killed", async ({ lab }) => {
    lab.model.script = never;
    const { id } = await ask(lab, "--background");
    await until(() => lab.model.requests.length > 0);
    process.kill(workerOf(lab, id), "SIGKILL");
    expect((await lab.json(["wait", id])).error).toMatchObject({
      kind: "worker",
      message: expect.stringContaining("ended before it had answered"),
    });
  });

  test("hands over to the fallback on quota, but never after a write", async ({ lab }) => {
    lab.settings({ fallback: { worker: otherThan(worker) } });
    lab.model.script = ({ agent }) => (agent === worker ? QUOTA : DONE);
    const { stdout } = await lab.tandem(["rescue", "--with", worker, "work"]);
    expect(stdout).toContain(`so the fallback ${otherThan(worker)} took over`);

    lab.model.script = () => DONE;
    const handedBack = await lab.json(["ask", "--resume", "--with", worker, "what was done?"]);
    expect(handedBack.notes).toEqual([expect.stringContaining("with the task, result and changes")]);

    lab.model.script = steps({ shell: "touch begun ../denied" }, QUOTA);
    expect(await lab.json(["rescue", "--with", worker, "work"])).toMatchObject({
      error: { kind: "quota" },
      runs: [{ worker }],
      result: { changes: [{ file: "begun" }] },
    });
  });
});

test.for(WORKERS)("%s waits out a rate limit, and the wait shows as progress", async (worker, { lab }) => {
  const replies = [
    { status: 429, headers: { "retry-after": "8" }, error: { type: "rate_limit_error", message: "slow" } },
  ];
  lab.model.script = () => replies.pop() ?? DONE;
  const { id, state } = await lab.json(["ask", "--with", worker, "q"]);
  expect([state, (await lab.tandem(["log", id])).stdout]).toEqual([
    "completed",
    expect.stringMatching(/retrying in .*429/),
  ]);
});

test("an overload is not blamed on the proxy, names only an installed worker, and can go to the fallback", async ({
  lab,
}) => {
  const overloaded = { status: 529, error: { type: "overloaded_error", message: "Overloaded" } };
  lab.model.script = ({ agent }) => (agent === "claude" ? overloaded : DONE);
  const ask = () => lab.json(["ask", "--with", "claude", "q"], { env: { CLAUDE_CODE_MAX_RETRIES: "0" } });
  expect((await ask()).error).toMatchObject({
    kind: "network",
    message: expect.stringMatching(/overloaded.*--with codex/),
  });
  lab.settings({ workers: { codex: { command: ["no-such-program"] } } });
  expect((await ask()).error.message).not.toMatch(/proxy|--with/);
  lab.settings({ fallback: { worker: "codex" } });
  expect(await ask()).toMatchObject({ code: 0, notes: [expect.stringContaining("was overloaded")] });
});

test("a fallback model takes over on the same worker", async ({ lab }) => {
  lab.settings({ default_worker: "claude", workers: { claude: { model: "big" } }, fallback: { model: "small" } });
  lab.model.script = ({ model }) => (model === "big" ? QUOTA : DONE);
  expect(await lab.json(["ask", "q"])).toMatchObject({
    code: 0,
    worker: "claude",
    model: "small",
    runs: [{ model: "big" }, { model: "small" }],
  });
});

test("a service that accepts and sends nothing meets the idle or total deadline, and a worker that does not come up the first", async ({
  lab,
}) => {
  lab.model.script = never;
  const failure = async (limits, ...flags) => {
    lab.settings({ limits });
    const { code, error } = await lab.json(["ask", "--with", "claude", ...flags, "q"]);
    return `${code} ${error.kind} ${/limits\.\w+|--timeout/.exec(error.message)}`;
  };
  expect(await failure({ idle: "1s" })).toBe("124 timeout limits.idle");
  expect(await failure({ total: "500ms" })).toBe("124 timeout limits.total");
  expect(await failure({}, "--timeout", "500ms")).toBe("124 timeout --timeout");

  lab.settings({
    limits: { start: "1s" },
    workers: { claude: { command: [writeProgram(lab, "hang", "exec sleep 500")] } },
  });
  expect((await lab.json(["ask", "--with", "claude", "q"])).error.message).toContain("limits.start");
});

test.for(WORKERS)("an answer from %s is not a success when its sandbox can run no command", async (worker, { lab }) => {
  const fault = "echo 'bwrap: loopback: Failed RTM_NEWADDR' >&2; exit 1";
  writeProgram(lab, "bin/bwrap", `case "$*" in *--unshare-user*) ${fault};; esac\nexec /usr/bin/bwrap "$@"`);
  // Claude Code uses the system's bwrap whatever PATH says, so for it the command fails as bwrap would.
  lab.model.script = steps({ shell: worker === "claude" ? fault : "true" }, DONE);
  const job = await lab.json(["rescue", "--with", worker, "work"], {
    env: { PATH: `${lab.root}/bin:${lab.env.PATH}` },
  });
  expect(job).toMatchObject({ code: 3, error: { kind: "sandbox", message: expect.stringContaining("RTM_NEWADDR") } });
});
