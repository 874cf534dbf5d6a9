import { join } from "node:path";
import { expect } from "vitest";
import { latch, ROOT, release, test, until, untilState } from "../support/index.ts";

// Codex refuses to open a conversation that another of its processes still has open.

const CLAUDE_TRANSCRIPT = JSON.stringify({ uuid: "1", message: { role: "user", content: "Hello" } });
const WAITING = "waiting for another job to leave this conversation";
const untilWaiting = (lab, id) =>
  until(async () => {
    const { activity, ended_at } = await lab.json(["status", id]);
    return ended_at || activity === WAITING;
  });

/** Variables with which a supervisor stands still, once it has stored its job's end, until the lab is released. */
function pausing(lab) {
  const script = `const fs = require("fs"), link = fs.linkSync;
    fs.linkSync = (from, to) => {
      link(from, to);
      while (to.endsWith("end.json") && !fs.existsSync("${lab.root}/go"))
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
    };`;
  lab.write({ "pause.cjs": script }, lab.root);
  return { NODE_OPTIONS: `--require ${join(lab.root, "pause.cjs")}` };
}

test("a job continues a conversation whose last worker has answered and not yet exited", async ({ lab }) => {
  lab.model.script = () => ({ text: "answer" });
  const first = await lab.json(["ask", "--with", "codex", "one"], { env: pausing(lab) });
  const { id } = await lab.json(["ask", "--resume", "--background", "two"]);
  await untilWaiting(lab, id);
  release(lab);
  expect(await lab.json(["wait", id])).toMatchObject({ error: null, runs: [{ session: first.runs[0].session }] });
});

test("jobs that continue one conversation take turns, and one that waits can be cancelled", async ({ lab }) => {
  lab.model.script = () => ({ text: "FIRST" });
  const first = await lab.json(["ask", "--with", "codex", "one"]);
  const next = async (text) => (await lab.json(["ask", "--from", first.id, "--background", text])).id;
  lab.model.script = latch(() => ({ text: "SECOND" }));
  const ids = [await next("two")];
  await until(() => lab.model.requests.length === 2);
  ids.push(await next("three"), await next("dropped"));
  for (const id of ids.slice(1)) await untilWaiting(lab, id);
  expect(await lab.json(["status", ids[1]])).toMatchObject({ state: "queued", runs: [] });

  expect((await lab.json(["cancel", ids.pop()])).state).toBe("cancelled");

  lab.model.script.open();
  expect((await lab.json(["wait", ...ids])).jobs.map(({ error }) => error)).toEqual([null, null]);
  expect(lab.model.requests.at(-1).text).toMatch(/FIRST.*SECOND.*three/s);
});

test("a job that fails before its worker has started does not cut its conversation off", async ({ lab }) => {
  lab.model.script = () => ({ text: "FIRST" });
  const first = await lab.json(["ask", "--with", "codex", "one"]);
  lab.settings({ workers: { codex: { command: ["false"] } } });
  expect((await lab.json(["rescue", "--resume", "two"])).state).toBe("failed");
  lab.settings({});
  expect((await lab.json(["rescue", "--resume", "three"])).runs[0].session).toBe(first.runs[0].session);
  expect(lab.model.requests.at(-1).prompt).toContain(lab.read("agents/rescuer.md", ROOT).trim().split("\n").at(-1));
});

test("a fallback model goes on in the same conversation", async ({ lab }) => {
  lab.settings({ fallback: { model: "small" } });
  lab.model.script = () => ({ text: "FIRST" });
  const first = await lab.json(["ask", "--with", "codex", "one"]);
  lab.model.script = ({ model }) =>
    model === "small" ? { text: "SECOND" } : { status: 429, error: { type: "usage_limit_reached" } };
  const { result, runs } = await lab.json(["ask", "--resume", "two"]);
  expect([result.text, runs[1].session]).toEqual(["SECOND", first.runs[0].session]);
});

test("a transferred conversation can be opened as soon as its job has ended", async ({ lab }) => {
  lab.model.script = () => ({ text: "Noted." });
  lab.write({ "talk.jsonl": CLAUDE_TRANSCRIPT }, lab.root);
  const { id } = await lab.json(["transfer", "--transcript", "../talk.jsonl", "--background"], { env: pausing(lab) });
  const { runs } = await untilState(lab, id, "completed");
  const opened = await lab.run(["codex", "exec", "resume", runs[0].session, "Go on."]);
  release(lab);
  expect(opened).toMatchObject({ code: 0, stdout: "Noted.\n" });
});

test("a transfer goes to the agent that the transcript is not from, unless one is named", async ({ lab }) => {
  lab.write({ "talk.jsonl": CLAUDE_TRANSCRIPT }, lab.root);
  lab.settings({ default_worker: "claude" });
  const worker = async (...flags) =>
    (await lab.json(["transfer", "--transcript", "../talk.jsonl", "--dry-run", ...flags])).worker;
  expect([await worker(), await worker("--with", "claude")]).toEqual(["codex", "claude"]);
});
