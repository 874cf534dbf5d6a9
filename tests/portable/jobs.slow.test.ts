import { join } from "node:path";
import { expect } from "vitest";
import { platform } from "../../src/system/platform/index.ts";
import { isPidInUse } from "../../src/system/processes/identity.ts";
import { BUGGY_CART, exists, FINDING, jobFolder, test, until } from "../support/index.ts";

// These run on macOS and Windows too, so they need only Node and git.

const WORKER = join(import.meta.dirname, "worker.cjs");
const HOLD = `fs.writeFileSync(process.env.HOME + "/worker", String(process.pid));
  while (!fs.existsSync(process.env.HOME + "/go")) await new Promise((resolve) => setTimeout(resolve, 100));`;

/** Runs a command with a worker that does what `script` says. */
function run(lab, script, args, start = [process.execPath, WORKER], workerArgs = []) {
  lab.write({ script }, lab.root);
  lab.settings({
    workers: { script: { type: "command", command: [...start, join(lab.root, "script"), ...workerArgs] } },
  });
  return lab.json([...args, "--with", "script"]);
}

const hasEnded = (pid) => !isPidInUse(pid) || platform.identityOf(pid) === null;

async function pidIn(lab, name) {
  return Number(await until(() => exists(lab, name, lab.home) && lab.read(name, lab.home)));
}

test("a review grounds its finding, whatever the line ends", async ({ lab }) => {
  lab.write({ "cart.js": BUGGY_CART.replaceAll("\n", "\r\n") });
  const answer = JSON.stringify({ summary: "One.", findings: [FINDING] });
  const { result } = await run(lab, `return ${JSON.stringify(answer)}`, ["review"]);
  expect(result.findings).toMatchObject([{ file: "cart.js", line_start: 5, grounding: "exact" }]);
});

test("a rescue is undone, in a path of over 260 characters too", async ({ lab }) => {
  const deep = `${"a-long-folder-name/".repeat(15)}file.js`;
  lab.write({ [deep]: "before\n" });
  const job = await run(lab, `fs.writeFileSync("${deep}", "after!!"); fs.writeFileSync("new.js", "")`, [
    "rescue",
    "Work.",
  ]);
  expect(job.result.changes.map(({ file }) => file).sort()).toEqual([deep, "new.js"]);
  expect((await lab.json(["undo", job.id])).code).toBe(0);
  expect([lab.read(deep), exists(lab, "new.js")]).toEqual(["before\n", false]);
});

test("work in a private copy is applied", async ({ lab }) => {
  const job = await run(lab, 'fs.writeFileSync("new.js", "new")', ["rescue", "--worktree", "Work."]);
  expect(exists(lab, "new.js")).toBe(false);
  expect((await lab.json(["apply", job.id])).code).toBe(0);
  expect(lab.read("new.js")).toBe("new");
});

test("a check runs in the system's shell, and what it leaves behind is ended", async ({ lab }) => {
  lab.write({
    "left.cjs":
      'require("fs").writeFileSync(process.env.HOME + "/left", String(process.pid)); setTimeout(() => {}, 600_000);',
    "wait.cjs": 'while (!require("fs").statSync(process.env.HOME + "/left", { throwIfNoEntry: false })?.size);',
  });
  const check = `${process.platform === "win32" ? "start /b " : ""}node left.cjs & node "wait.cjs"`;
  const job = await run(lab, "", ["rescue", "--check", check, "Work."]);
  expect(job.result.check.exit_code).toBe(0);
  const left = await pidIn(lab, "left");
  expect(hasEnded(left)).toBe(true);
});

test("a background job is cancelled with its worker", async ({ lab }) => {
  const { id } = await run(lab, HOLD, ["ask", "--background", "Work."]);
  const worker = await pidIn(lab, "worker");
  expect((await lab.json(["status", id])).state).toBe("running");
  expect((await lab.json(["cancel", id])).state).toBe("cancelled");
  expect(hasEnded(worker)).toBe(true);
});

test("a job whose supervisor is killed has crashed", async ({ lab }) => {
  const { id, pid } = await run(lab, HOLD, ["ask", "--background", "Work."]);
  await until(() => JSON.parse(lab.read("job.json", jobFolder(lab, id))).trees.length > 0);
  process.kill(pid, "SIGKILL");
  expect((await lab.json(["wait", id])).error.kind).toBe("crashed");
});

test.runIf(process.platform === "win32")(
  "a batch file that is no npm shim gets its arguments as text",
  async ({ lab }) => {
    lab.write({ "own tools/worker.cmd": `@"${process.execPath}" "${WORKER}" %*\r\n` }, lab.root);
    const words = ['a="b & c"', "C:\\d\\", "^<|>"];
    const job = await run(
      lab,
      "return JSON.stringify(args)",
      ["ask", "Work."],
      [join(lab.root, "own tools", "worker.cmd")],
      words,
    );
    expect(JSON.parse(job.result.text)).toEqual(words);
  },
);
