import { execFileSync } from "node:child_process";
import { utimesSync } from "node:fs";
import { expect } from "vitest";
import { exists, holdCommand, isRunning, jobFolder, release, test, until, untilIdle } from "../../support/index.ts";

const REFUSED = { env: { PS: "refused" } };

/** Starts a rescue in a private copy, as on macOS, whose worker runs until it is released. */
async function startHeld(lab, options = {}) {
  Object.assign(lab.env, { PRETEND: "darwin", NODE_OPTIONS: `--require "${import.meta.dirname}/pretend.cjs"` });
  const script = `(sleep 900 >/dev/null 2>&1 &); touch ${lab.root}/started; ${holdCommand(lab)}; echo new >new.js; echo done`;
  lab.settings({ workers: { held: { type: "command", command: ["sh", "-c", script] } } });
  const job = await lab.json(["rescue", "--with", "held", "--worktree", "--background", "Work."], options);
  await until(() => exists(lab, "started", lab.root));
  const record = `${jobFolder(lab, job.id)}/job.json`;
  const stateWith = async (how = {}) => (await lab.json(["status", job.id], how)).state;
  return { ...job, record, stateWith };
}

async function expectToComplete(lab, { id }, options = {}) {
  release(lab);
  expect(await lab.json(["wait", id], options)).toMatchObject({
    state: "completed",
    result: { changes: [{ file: "new.js" }] },
  });
}

test("a job is followed without ps, and lives through a refused one and a long pause", async ({ lab }) => {
  const job = await startHeld(lab);
  await until(() => JSON.parse(lab.read(job.record, "/")).trees.length > 0);
  lab.write({ "ps.log": "" }, lab.home);
  expect(await job.stateWith()).toBe("running");
  expect(lab.read("ps.log", lab.home)).toBe("");

  process.kill(job.pid, "SIGSTOP");
  utimesSync(job.record, 0, 0);
  const states = [await job.stateWith(REFUSED), await job.stateWith()];
  process.kill(job.pid, "SIGCONT");
  expect(states).toEqual(["running", "running"]);
  await expectToComplete(lab, job);
});

test("a job that could never use ps is alive to others, and still ends what its worker left", async ({ lab }) => {
  const job = await startHeld(lab, REFUSED);
  expect(await job.stateWith()).toBe("running");
  await expectToComplete(lab, job, REFUSED);
  await untilIdle(lab);
});

test("a crashed job whose worker cannot be looked up is cleared up only by a reader that can", async ({ lab }) => {
  const job = await startHeld(lab);
  await until(() => JSON.parse(lab.read(job.record, "/")).trees.length > 0);
  process.kill(job.pid, "SIGKILL");
  await until(async () => (await job.stateWith(REFUSED)) === "failed");
  expect([isRunning(lab, "sleep 900"), exists(lab, "end.json", jobFolder(lab, job.id))]).toEqual([true, false]);
  expect(await job.stateWith()).toBe("failed");
  await untilIdle(lab);
});

test("a pid that another process has taken is dead, and one that 0.1.0 stored is alive", async ({ lab }) => {
  const job = await startHeld(lab);
  await expectToComplete(lab, job);
  const record = JSON.parse(lab.read(job.record, "/"));
  const env = { LC_ALL: "C", TZ: "UTC" };
  const started = execFileSync("/bin/ps", ["-o", "lstart=", "-p", `${process.pid}`], { env, encoding: "utf8" });
  const stateOf = async (id, identity) => {
    const stored = { ...record, id, state: "running", trees: [], supervisor: { pid: process.pid, identity } };
    lab.write({ "job.json": JSON.stringify(stored) }, jobFolder(lab, id));
    utimesSync(`${jobFolder(lab, id)}/job.json`, 0, 0);
    return (await lab.json(["status", id])).state;
  };
  expect(await stateOf("rescue-aaaaaa", started.replace(/\W/g, ""))).toBe("running");
  expect(await stateOf("rescue-bbbbbb", "ThuJan10000002026")).toBe("failed");
});
