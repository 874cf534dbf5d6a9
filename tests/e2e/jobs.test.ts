import { spawn } from "node:child_process";
import { mkdirSync, readdirSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { globSync } from "glob";
import { expect, onTestFinished } from "vitest";
import { DUMMY_KEY } from "../../scripts/lab/homes.ts";
import {
  ENTRY,
  exists,
  expectOneLine,
  holdCommand,
  isRunning,
  jobFolder,
  latch,
  never,
  release,
  steps,
  test,
  treeOf,
  until,
  untilDoing,
  untilIdle,
  untilState,
} from "../support/index.ts";

const ASK = ["ask", "--with", "claude"];
const ANSWER = { text: "The answer." };
const firstJob = (lab) => until(async () => (await lab.json(["status"])).jobs[0]);
const editRecord = (lab, id, name, edit) =>
  lab.write({ [name]: JSON.stringify(edit(JSON.parse(lab.read(name, jobFolder(lab, id))))) }, jobFolder(lab, id));

test("a background job is found from anywhere by id, prefix or label, and shows its progress", async ({ lab }) => {
  lab.model.script = steps({ shell: holdCommand(lab) }, ANSWER);
  const started = await lab.json(["rescue", "--with", "claude", "--background", "--label", "slow one", "work"]);
  expect(started).toMatchObject({ code: 0, state: "running", pid: expect.any(Number), result: null });
  expect(started.activity).toMatch(/^(starting|claude: )/);
  await untilDoing(lab, started.id, "running until");

  for (const name of [started.id, started.id.slice(0, 9), "slow one"])
    expect((await lab.json(["status", name], { cwd: lab.home })).id).toBe(started.id);
  expect((await lab.json(["status"], { cwd: lab.home })).jobs).toEqual([]);
  expect((await lab.tandem(["status", "--all"], { cwd: lab.home })).stdout).toMatch(
    /rescue +slow one +claude +running .* claude: running until/,
  );
  expect((await lab.tandem(["result", started.id])).stdout).toMatch(/^Running.*Now: claude: running until/s);
  expect(await lab.json(["wait", started.id, "--timeout", "100ms"])).toMatchObject({ code: 124, state: "running" });

  const following = lab.tandem(["log", started.id, "--follow"]);
  release(lab);
  expect((await following).stdout).toMatch(/running until.*The answer\..*completed\n$/s);
  expect((await lab.tandem(["status"])).stdout).toContain("completed, unread");
  expect((await lab.tandem(["result"])).stdout).toMatch(
    /The answer\..*Tokens: 200 in, 40 out · \$0\.\d+.*claude --resume [\w-]{36}/s,
  );
  expect((await lab.json(["status", started.id])).unread).toBe(false);
  expect((await lab.tandem(["cancel", started.id])).stdout).toContain("had already completed");
  expect(statSync(lab.state).mode & 0o077).toBe(0);
});

test("Ctrl-C cancels a foreground job, and a caller that merely dies does not", async ({ lab }) => {
  lab.model.script = latch(() => ANSWER);
  const killed = lab.start([process.execPath, ENTRY, ...ASK, "one"]);
  await until(() => lab.model.requests.length === 1);
  killed.kill("SIGKILL");
  const survivor = await firstJob(lab);

  const interrupted = lab.start([process.execPath, ENTRY, ...ASK, "two"]);
  await until(() => lab.model.requests.length === 2);
  interrupted.kill("SIGINT");
  expect(await interrupted.ran).toMatchObject({ code: 130, stdout: expect.stringMatching(/^Cancelled/) });

  lab.model.script.open();
  expect((await lab.json(["wait", survivor.id])).result.text).toBe(ANSWER.text);
});

test("a dead supervisor is reported as crashed, with the partial output, and its worker is ended", async ({ lab }) => {
  lab.model.script = steps(
    { tool: "send_message_to_user_async", input: { message: "Halfway there." } },
    { shell: "sleep 500" },
  );
  const { id, pid } = await lab.json(["rescue", "--with", "codex", "--access", "full", "--background", "work"]);
  await untilDoing(lab, id, "sleep 500");
  await until(() => isRunning(lab, "sleep 500"));

  process.kill(pid, "SIGKILL");
  expect(await untilState(lab, id, "failed")).toMatchObject({
    pid: null,
    error: { kind: "crashed" },
    result: { text: "Halfway there." },
  });
  expect(lab.processes()).toEqual([]);
  expect((await lab.tandem(["result", id])).stdout).toContain(`tandem rescue --from ${id}`);
});

test("a process that has taken over a job's pid is neither believed nor signalled", async ({ lab }) => {
  const stranger = spawn("sleep", ["500"]);
  onTestFinished(() => void stranger.kill());
  const { id } = await lab.json(["review"]);
  rmSync(join(jobFolder(lab, id), "end.json"));
  editRecord(lab, id, "job.json", (record) => {
    const reused = { ...record.supervisor, pid: stranger.pid };
    return { ...record, state: "running", supervisor: reused, trees: [{ root: reused, marker: "gone" }] };
  });
  expect(await lab.json(["cancel", id])).toMatchObject({ state: "failed", error: { kind: "crashed" } });
  expect([stranger.signalCode, process.kill(stranger.pid, 0)]).toEqual([null, true]);
});

test("a supervisor that does not respond is killed by cancel, with all that it started", async ({ lab }) => {
  lab.model.script = never;
  const { id, pid } = await lab.json([...ASK, "--background", "q"]);
  await until(() => lab.model.requests.length === 1);
  process.kill(pid, "SIGSTOP");
  expect([(await lab.json(["cancel", id])).state, lab.processes()]).toEqual(["cancelled", []]);
});

test("a damaged record, or one from a newer version, harms no other job", async ({ lab }) => {
  const ids = [];
  for (let index = 0; index < 4; index++) ids.push((await lab.json(["review"])).id);
  lab.write({ "end.json": '{"format":1,"id":' }, jobFolder(lab, ids[0]));
  lab.write({ "end.json": '{"format":1}' }, jobFolder(lab, ids[1]));
  editRecord(lab, ids[2], "end.json", (record) => ({ ...record, format: 99 }));
  mkdirSync(jobFolder(lab, "review-empty0"));

  const { jobs } = await lab.json(["status"]);
  expect(ids.map((id) => jobs.find((job) => job.id === id).error?.message)).toEqual([
    expect.stringContaining("damaged"),
    expect.stringContaining("damaged"),
    expect.stringContaining("newer Tandem"),
    undefined,
  ]);
  expect((await lab.tandem(["result", ids[0]])).code).toBe(3);
});

test("a full disk gives a clear error, and the jobs that are stored stay whole", async ({ lab, skip }) => {
  const script = `mount -t tmpfs -o size=2m tmpfs "$TANDEM_HOME" || exit 99
    tandem() { node "${ENTRY}" "$@"; echo "exit $?"; }
        tandem review --label kept
    # The supervisor frees some room as it winds up.
    while grep -qsa "$TANDEM_HOME/runtime/.*supervis[e]" /proc/[0-9]*/cmdline; do sleep 0.1; done
    cat /dev/zero > "$TANDEM_HOME/filler" 2>/dev/null
    echo FULL; tandem review 2>&1; tandem result kept; rm "$TANDEM_HOME/filler"; tandem review`;
  mkdirSync(join(lab.root, "small"));
  const { stdout, code } = await lab
    .run(["unshare", "--mount", "sh", "-c", script], { env: { TANDEM_HOME: join(lab.root, "small") } })
    .catch(() => ({ code: 99 }));
  if (code !== 0) skip("this system allows no private mount");
  expect(stdout.split("FULL\n")[1]).toMatch(
    /^Tandem could not go on: ENOSPC[^\n]*\nexit 3\nNothing to review.*exit 0\nNothing to review.*exit 0\n$/s,
  );
});

test("jobs past the limit queue in order, and a dead holder frees its slot", async ({ lab }) => {
  lab.settings({ limits: { workers: 1 } });
  lab.model.script = ({ prompt }) => (prompt.includes("\nfirst\n") ? never() : ANSWER);
  const jobs = [];
  for (const word of ["first", "second", "dropped", "third"]) jobs.push(await lab.json([...ASK, "--background", word]));
  expect(jobs.map(({ state }) => state)).toEqual(["running", "queued", "queued", "queued"]);
  expect(jobs[1].activity).toBe("waiting for a free worker slot");
  await until(() => lab.model.requests.length === 1);
  await lab.tandem(["cancel", jobs[2].id]);
  process.kill(jobs[0].pid, "SIGKILL");

  const waited = await lab.json(["wait", jobs[1].id, jobs[3].id]);
  expect(waited.jobs.map(({ state }) => state)).toEqual(["completed", "completed"]);
  expect(lab.model.requests.map(({ prompt }) => /<request-\w+>\n(\w+)/.exec(prompt)[1])).toEqual([
    "first",
    "second",
    "third",
  ]);
});

test("two rescues never write in one working tree at once, and each has only its own changes", async ({ lab }) => {
  lab.model.script = (request) =>
    steps(
      { shell: request.prompt.includes("\none\n") ? `touch one; ${holdCommand(lab)}` : "touch two" },
      ANSWER,
    )(request);
  const one = await lab.json(["rescue", "--background", "one"]);
  const two = await lab.json(["rescue", "--background", "two"]);
  await until(() => exists(lab, "one"));
  expect(await lab.json(["status", two.id])).toMatchObject({
    state: "queued",
    activity: expect.stringContaining("another rescue"),
  });
  release(lab);
  const { jobs } = await lab.json(["wait", one.id, two.id]);
  expect(jobs.map(({ result }) => result.changes.map(({ file }) => file))).toEqual([["one"], ["two"]]);
});

test("a job whose workspace is deleted fails", async ({ lab }) => {
  lab.model.script = never;
  const { id } = await lab.json([...ASK, "--background", "q"]);
  await until(() => lab.model.requests.length === 1);
  rmSync(lab.repo, { recursive: true });
  expect((await lab.json(["wait", id], { cwd: lab.home })).error.message).toContain("was removed");
});

test("old jobs are pruned, but never one with an unread result or unapplied work", async ({ lab }) => {
  lab.model.script = steps({ shell: "touch new" }, ANSWER);
  const [spent, unread, unapplied] = [
    await lab.json(["review"]),
    await lab.json(["review"]),
    await lab.json(["rescue", "--worktree", "work"]),
  ];
  rmSync(join(jobFolder(lab, unread.id), "read"));
  for (const { id } of [spent, unread, unapplied])
    editRecord(lab, id, "end.json", (record) => ({ ...record, ended_at: "2020-01-01T00:00:00.000Z" }));
  await untilIdle(lab);
  rmSync(join(lab.state, "pruned"));
  const queues = readdirSync(join(lab.state, "queues"));
  for (const name of queues) utimesSync(join(lab.state, "queues", name), 0, 0);

  const fresh = await lab.json(["review"]);
  await untilIdle(lab);
  expect(readdirSync(join(lab.state, "jobs")).sort()).toEqual([unread.id, unapplied.id, fresh.id].sort());
  expect([queues.length, readdirSync(join(lab.state, "queues"))]).toEqual([2, []]);
});

test("logs and errors hold no keys", async ({ lab }) => {
  lab.model.script = steps(
    { shell: `echo ${DUMMY_KEY} sk-ant-${"k".repeat(40)}` },
    { status: 400, error: { message: `bad ${DUMMY_KEY}` } },
  );
  const { id, error } = await lab.json(["ask", "--with", "codex", "q"]);
  expect([error.message, (await lab.tandem(["log", id])).stdout]).toEqual([
    expect.stringContaining("bad [masked]"),
    expect.stringContaining("echo [masked] [masked]"),
  ]);
  expect(treeOf(jobFolder(lab, id)).join()).not.toMatch(new RegExp(`${DUMMY_KEY}|sk-ant`));
});

test("a worker cannot start a job", async ({ lab }) => {
  lab.model.script = steps({ shell: `node "${ENTRY}" ask nested` }, ANSWER);
  await lab.tandem(["rescue", "--access", "full", "work"]);
  expect(lab.model.requests.at(-1).outputs[0]).toContain("from inside one of its own workers");
  expectOneLine(await lab.tandem(["review"], { env: { TANDEM_DEPTH: "1" } }), 3, /inside one of its own workers/);
});

test("the compiled code that one job leaves is used by the next, and replaced if it is damaged", async ({ lab }) => {
  const afterJob = async () => {
    await lab.tandem([...ASK, "q"]);
    await untilIdle(lab);
    const paths = globSync(`${lab.state}/runtime/*/compiled-*`).sort();
    return paths.map((path) => ({ path, written: statSync(path).mtimeMs, size: statSync(path).size }));
  };
  const first = await afterJob();
  expect(await afterJob()).toEqual(first);
  for (const { path } of first) writeFileSync(path, "junk");
  // One is the CLI's, and one the supervisor's.
  expect((await afterJob()).map(({ size }) => size > 4)).toEqual([true, true]);
});
