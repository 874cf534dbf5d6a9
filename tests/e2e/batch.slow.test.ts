import { expect } from "vitest";
import {
  BUGGY_CART,
  exists,
  expectOneLine,
  FINDING,
  FIX,
  never,
  ROOT,
  review,
  SAVED_AS,
  steps,
  test,
  until,
} from "../support/index.ts";

const requestOf = ({ prompt }) => /<request-\w+>\n(.*)/.exec(prompt)?.[1];
const batch = (lab, tasks, ...flags) => lab.json(["batch", "-", ...flags], { input: JSON.stringify({ tasks }) });
const states = ({ result }) =>
  Object.fromEntries(result.tasks.map(({ id, state, reused }) => [id, reused ? "reused" : state]));
const ask = (id, ...needs) => ({ id, command: "ask", prompt: id, needs });

test("the plan, implement, review, fix example runs", async ({ lab }) => {
  lab.write({ "buggy.txt": BUGGY_CART }, lab.root);
  lab.model.script = (request) => {
    const task = requestOf(request);
    if (!task) return review(FINDING);
    if (task.startsWith("Plan")) return { text: "THE PLAN" };
    return steps(
      { shell: task.startsWith("Fix") ? FIX : `cp ${lab.root}/buggy.txt cart.js` },
      { text: "done" },
    )(request);
  };
  const job = await lab.json(["batch", `${ROOT}/examples/plan-implement-review-fix.yaml`, "add a mean"]);
  expect([job.code, states(job)]).toEqual([
    0,
    { plan: "completed", implement: "completed", review: "completed", fix: "completed" },
  ]);
  expect(lab.read("cart.js")).toContain("items.length && total");
  expect(lab.model.requests.at(-1).text).toMatch(/THE PLAN.*add a mean.*Mean of an empty cart is NaN/s);
});

test("a failure skips only its dependants, and --from repeats only what did not complete", async ({ lab }) => {
  lab.model.script = (request) =>
    requestOf(request) === "bad"
      ? { status: 400, error: { message: "no" } }
      : { text: `answer to ${requestOf(request)}` };
  const first = await batch(lab, [ask("last", "bad", "good"), ask("good"), ask("bad")], "--with", "claude");
  expect([first.code, states(first)]).toEqual([3, { good: "completed", bad: "failed", last: "skipped" }]);

  lab.model.requests.length = 0;
  lab.model.script = (request) => ({ text: `answer to ${requestOf(request)}` });
  const second = await lab.json(["batch", "--from", first.id], { cwd: lab.home });
  expect([second.code, states(second)]).toEqual([0, { good: "reused", bad: "completed", last: "completed" }]);
  expect(second).toMatchObject({ workspace: lab.repo, access: "read" });

  expect(lab.model.requests.map((request) => `${request.agent} ${requestOf(request)}`)).toEqual([
    "claude bad",
    "claude last",
  ]);
  expect(lab.model.requests[1].prompt).toMatch(/answer to bad.*answer to good/s);
  expect((await lab.tandem(["result"])).stdout).toMatch(/^3 tasks completed.*## last.*answer to last/s);
});

test("parallel writers get private copies, their dependants see what they wrote, and one apply brings it all", async ({
  lab,
}) => {
  const commands = {
    left: "echo L > left.txt",
    right: "echo R > right.txt",
    join: "cat left.txt right.txt > both.txt",
  };
  lab.model.script = (request) =>
    requestOf(request) ? steps({ shell: commands[requestOf(request)] }, { text: "done" })(request) : review();
  const write = (id, ...needs) => ({ ...ask(id, ...needs), command: "rescue" });
  const job = await batch(lab, [
    write("left"),
    write("right"),
    write("join", "left", "right"),
    { id: "look", command: "review", needs: ["join"] },
  ]);

  expect(job.result.tasks.at(-1).job.result.coverage.map(({ file }) => file)).toEqual([
    "both.txt",
    "left.txt",
    "right.txt",
  ]);
  expect([job.access, job.result.work, lab.git("status", "--short")]).toEqual(["write", "unapplied", ""]);
  await lab.tandem(["apply", job.id]);
  expect(lab.read("both.txt")).toBe("L\nR\n");
  await lab.tandem(["undo", job.id]);
  expect(lab.git("status", "--short")).toBe("");
});

test.for(["cancel", "crash"])("on a %s, a batch's tasks end with it", async (how, { lab }) => {
  lab.model.script = never;
  const { id, pid } = await batch(lab, [ask("a"), ask("b"), ask("c", "a")], "--background", "--with", "claude");
  await until(() => lab.model.requests.length === 2);
  if (how === "crash") process.kill(pid, "SIGKILL");
  const job = await lab.json([how === "crash" ? "wait" : "cancel", id]);
  expect([job.error?.kind ?? job.state, states(job)]).toEqual([
    how === "crash" ? "crashed" : "cancelled",
    { a: "cancelled", b: "cancelled", c: "cancelled" },
  ]);
  expect((await lab.json(["status"])).jobs.filter(({ pid }) => pid)).toEqual([]);
});

test("a task's request for approval comes to the batch's caller", async ({ lab }) => {
  lab.model.script = steps({ shell: `mkdir ${lab.root}/out`, escalate: true }, { text: "done" });
  const { id, state } = await batch(lab, [{ id: "a", command: "rescue", prompt: "p", approvals: true }]);
  expect([state, (await lab.json(["approve", id])).state, exists(lab, "out", lab.root)]).toEqual([
    "waiting",
    "completed",
    true,
  ]);
});

test("a faulty batch is refused before anything starts", async ({ lab }) => {
  const cases = [
    [[ask("a", "b"), ask("b", "a")], /cycle: a → b → a/],
    [[ask("plan"), ask("b", "plna")], /needs "plna".*Did you mean plan\?/],
    [[ask("a"), ask("a")], /Two tasks have the id "a"/],
    [[ask("a"), { ...ask("b"), wrktree: true }], /Task "b": Unknown field wrktree/],
    [[ask("a"), { id: "b", command: "review", base: "nope" }], /Task "b": Unknown ref/],
    [[{ ...ask("a"), command: "batch" }], /command must be one of/],
    [["text"], /tasks\.0 must be an object/],
    [[], /takes 1 to 100 tasks/],
  ];
  for (const [tasks, message] of cases)
    expectOneLine(await lab.tandem(["batch", "-"], { input: JSON.stringify({ tasks }) }), 2, message);
  expect([(await lab.json(["status"])).jobs, lab.model.requests]).toEqual([[], []]);
});

test("a batch file gives the same tasks however it was saved", async ({ lab }) => {
  const yaml =
    "tasks:\n  - id: 1\n    command: ask\n    prompt: Grüße\n  - id: two\n    command: rescue\n    needs: 1\n    prompt: go\n";
  for (const save of Object.values(SAVED_AS)) {
    lab.write({ "b.yml": save(yaml) });
    expect((await lab.json(["batch", "b.yml", "--dry-run"])).tasks).toMatchObject([
      { id: "1", access: "read" },
      { id: "two", needs: ["1"], access: "write" },
    ]);
  }
});
