import { delimiter, join } from "node:path";
import { describe, expect } from "vitest";
import { listFolder } from "../../src/system/files/storage.ts";
import { findPrograms } from "../../src/system/processes/programs.ts";
import {
  ENTRY,
  expectOneLine,
  FINDING,
  holdCommand,
  latch,
  release,
  review,
  test,
  until,
  untilIdle,
  untilState,
  WORKERS,
  writeProgram,
} from "../support/index.ts";

/** Only its content shows that such a file is to be skipped. */
const LFS_POINTER = `version https://git-lfs.github.com/spec/v1\noid sha256:${"a".repeat(64)}\nsize 5\n`;

/** Has a program run a shell line before each of its starts. */
function before(lab, name, line) {
  const [real] = findPrograms(name, undefined, lab.env.PATH);
  writeProgram(lab, `bin/${name}`, `${line}\nexec "${real}" "$@"`);
  lab.env.PATH = `${join(lab.root, "bin")}${delimiter}${lab.env.PATH}`;
}

function countStarts(lab, worker) {
  lab.write({ starts: "" }, lab.root);
  before(lab, worker, `printf x >> ${lab.root}/starts`);
  return () => lab.read("starts", lab.root).length;
}

const holdSnapshot = (lab) => before(lab, "git", `case "$*" in *write-tree*) ${holdCommand(lab)};; esac`);
const jobs = (lab) => listFolder(join(lab.state, "jobs"));

describe.for(WORKERS)("%s, started ahead of its prompt,", (worker) => {
  const REVIEW = ["review", "--with", worker];

  test("is the one that reviews, even if the caller dies before its snapshot is done", async ({ buggy: lab }) => {
    const starts = countStarts(lab, worker);
    holdSnapshot(lab);
    const caller = lab.start([process.execPath, ENTRY, ...REVIEW]);
    await until(() => starts() === 1);
    caller.kill("SIGKILL");
    release(lab);
    const { result, runs } = await untilState(lab, jobs(lab)[0], "completed");
    expect([result.findings[0].title, runs.length, starts()]).toEqual([FINDING.title, 1, 1]);
  });

  test("gets no prompt and is no run, when the change turns out to be nothing or too much", async ({ lab }) => {
    const starts = countStarts(lab, worker);
    lab.write({ "pointer.bin": LFS_POINTER });
    expect(await lab.json(REVIEW)).toMatchObject({ code: 0, state: "completed", runs: [] });

    lab.write({ "big.js": Array.from({ length: 9000 }, (_, line) => `const a${line} = ${line};\n`).join("") });
    lab.settings({ limits: { parts: 1, prompt_characters: 30_000 } });
    expect(await lab.json(REVIEW)).toMatchObject({ error: { kind: "too_large" }, runs: [] });
    await untilIdle(lab);
    expect([starts(), lab.model.requests, listFolder(join(lab.state, "queues", "workers"))]).toEqual([2, [], []]);
  });

  test("leaves no job when the request is then turned down", async ({ lab }) => {
    const starts = countStarts(lab, worker);
    lab.write({ "pointer.bin": LFS_POINTER });
    expectOneLine(await lab.tandem([...REVIEW, "HEAD"]), 2, /Nothing was reviewed/);
    await untilIdle(lab);
    expect([starts(), jobs(lab)]).toEqual([1, []]);
  });
});

test("an interrupt during the snapshot sends nothing to a worker that is ready", async ({ buggy: lab }) => {
  holdSnapshot(lab);
  const caller = lab.start([process.execPath, ENTRY, "review", "--with", "claude"]);
  await until(() => listFolder(join(lab.home, ".claude", "sessions")).length > 0);
  caller.kill("SIGINT");
  // The caller's git is still held, so the supervisor has not waited for it.
  await untilState(lab, jobs(lab)[0], "cancelled");
  release(lab);
  expect([(await caller.ran).code, lab.model.requests]).toEqual([130, []]);
});

test("a driver that is still preparing leaves nothing of a request that is turned down", async ({ lab }) => {
  lab.write({ ".claude/settings.json": JSON.stringify({ sandbox: { enabled: true } }) }, lab.home);
  before(lab, "bwrap", "sleep 1");
  lab.write({ "pointer.bin": LFS_POINTER });
  expectOneLine(await lab.tandem(["review", "--with", "claude", "HEAD"]), 2, /Nothing was reviewed/);
  await untilIdle(lab);
  expect(jobs(lab)).toEqual([]);
});

test("nothing is started for a change that is plainly empty", async ({ lab }) => {
  const starts = countStarts(lab, "claude");
  const run = async (...flags) => (await lab.json(["review", "--with", "claude", ...flags])).runs;
  expect(await run()).toEqual([]);
  lab.write({ "package-lock.json": "{}\n", ".env": "KEY=1\n" });
  expect(await run()).toEqual([]);
  lab.write({ "new.js": "work();\n" });
  expect(await run("--path", "cart.js")).toEqual([]);
  expect(await run("--scope", "staged")).toEqual([]);
  expect(starts()).toBe(0);
});

test("a worker that is started ahead counts against limits.workers", async ({ buggy: lab }) => {
  const starts = countStarts(lab, "claude");
  lab.settings({ limits: { workers: 1 } });
  const held = latch(() => review());
  lab.model.script = held;
  const inBackground = () => lab.json(["review", "--with", "claude", "--background"]);
  await inBackground();
  await until(() => lab.model.requests.length === 1);
  const second = await inBackground();
  expect([second.state, starts()]).toEqual(["queued", 1]);
  held.open();
  await untilState(lab, second.id, "completed");
  expect(starts()).toBe(2);
});

test("one that lacks the rights which the review turns out to need makes way for another", async ({ lab }) => {
  const starts = countStarts(lab, "claude");
  lab.settings({ limits: { workers: 1 } });
  lab.git("checkout", "-b", "work");
  lab.write({ "shipped.js": "work();\n" });
  lab.git("add", ".");
  lab.git("commit", "-m", "Ship");
  // The only uncommitted change is skipped, so the branch is reviewed, from a folder with its own version of the file.
  lab.write({ "shipped.js": Buffer.from([0, 1, 2, 0, 255, 0, 0, 0, 3]) });
  const { state, runs } = await lab.json(["review", "--with", "claude"]);
  expect([state, runs.length, starts()]).toEqual(["completed", 1, 2]);
  expect(lab.model.requests[0].prompt).toContain("+work();");
});

test("the supervisor that the CLI starts ahead goes away when there is no job for it", async ({ buggy: lab }) => {
  const { id } = await lab.json(["review", "--with", "claude"]);
  expect((await lab.tandem(["review", "--no-such-flag"])).code).toBe(2);
  await untilIdle(lab);
  expect(jobs(lab)).toEqual([id]);
});
