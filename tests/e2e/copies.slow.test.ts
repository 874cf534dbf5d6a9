import { rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { exists, jobFolder, never, steps, test, until, untilIdle } from "../support/index.ts";

/** A worker whose task is a shell command, which it runs once in each turn. */
function obey(lab) {
  lab.model.script = ({ prompt, body }) => {
    if (body.input.at(-1).type.endsWith("_output")) return { text: "done" };
    return { shell: /<request-\w+>\n(.*)/.exec(prompt)[1] };
  };
}

test("a chain of jobs stays in private copies, through a question and through a job that changed nothing", async ({
  lab,
}) => {
  obey(lab);
  const idle = await lab.json(["rescue", "--worktree", "true"]);
  await lab.tandem(["send", idle.id, "echo a > a"]);
  await lab.tandem(["ask", "--resume", "cat a"]);
  const last = await lab.json(["rescue", "--resume", "cp a b"]);
  expect([last.result.changes.map(({ file }) => file), lab.git("status", "--short")]).toEqual([["b"], ""]);
});

test("a batch keeps the work that a task inherits, and knows when it has been undone", async ({ lab }) => {
  obey(lab);
  const first = await lab.json(["rescue", "--worktree", "echo a > a"]);
  const tasks = [
    { id: "x", command: "rescue", from: first.id, prompt: "cp a x" },
    { id: "y", command: "rescue", needs: ["x"], prompt: "cat a x > y" },
  ];
  const { id } = await lab.json(["batch", "-"], { input: JSON.stringify({ tasks }) });
  await lab.tandem(["apply", id]);
  expect(["a", "y"].map((file) => lab.read(file))).toEqual(["a\n", "a\na\n"]);
  await lab.tandem(["undo", "y"]);
  await lab.tandem(["apply", id]);
  expect(exists(lab, "y")).toBe(true);
});

test("a private copy keeps changes to a force-added file, and names what it could not keep", async ({ lab }) => {
  obey(lab);
  lab.write({ ".gitignore": "*.log\n", "kept.log": "one\n" });
  lab.git("add", "--force", "kept.log");
  const { id, result } = await lab.json(["rescue", "--worktree", "echo two >> kept.log; echo x > new.log"]);
  expect(result).toMatchObject({ changes: [{ file: "kept.log" }], discarded: ["new.log"] });
  expect((await lab.tandem(["result", id])).stdout).toMatch(/Not kept.*new\.log/);
});

test("a job is not pruned while another builds on it", async ({ lab }) => {
  obey(lab);
  const first = await lab.json(["rescue", "--worktree", "echo a > a"]);
  const second = await lab.json(["send", first.id, "echo b > b"]);
  await lab.tandem(["apply", second.id]);
  await untilIdle(lab);
  const folder = jobFolder(lab, first.id);
  lab.write({ "end.json": lab.read("end.json", folder).replace(/"ended_at":"\d{4}/, '"ended_at":"2020') }, folder);
  rmSync(join(lab.state, "pruned"));
  await lab.tandem(["review", "--scope", "staged"]);
  await untilIdle(lab);
  for (const command of ["undo", "apply"]) await lab.tandem([command, second.id]);
  expect(lab.git("status", "--short")).toBe("?? a\n?? b");
});

test("a crashed rescue names the changes that came after its death", async ({ lab }) => {
  lab.model.script = (request) => (request.outputs.length === 0 ? { shell: "touch -d 2020-01-01 early" } : never());
  const { id, pid } = await lab.json(["rescue", "--background", "work"]);
  await until(() => lab.model.requests.length === 2);
  process.kill(pid, "SIGKILL");
  await untilIdle(lab);
  utimesSync(join(jobFolder(lab, id), "job.json"), new Date("2021-01-01"), new Date("2021-01-01"));
  lab.write({ mine: "later\n" });
  expect((await lab.json(["result", id])).notes).toEqual([expect.stringMatching(/after the crash.*: mine$/)]);
});

test("a background batch that goes from one request for approval to the next says so", async ({ lab }) => {
  lab.model.script = steps({ shell: `mkdir -p ${lab.root}/out`, escalate: true }, { text: "done" });
  const tasks = ["a", "b"].map((id) => ({ id, command: "rescue", prompt: "p", approvals: true }));
  const { id } = await lab.json(["batch", "-", "--background"], { input: JSON.stringify({ tasks }) });
  await until(async () => (await lab.json(["status"])).jobs.filter(({ state }) => state === "waiting").length === 3);
  expect((await lab.tandem(["approve", id])).stdout).toMatch(/^Waiting for approval/);
  expect((await lab.json(["approve", id, "--wait"])).state).toBe("completed");
});
