import { chmodSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect } from "vitest";
import {
  BUGGY_CART,
  exists,
  expectOneLine,
  FIX,
  holdCommand,
  isRunning,
  otherThan,
  steps,
  test,
  treeOf,
  until,
  untilDoing,
  WORKERS,
  workerOf,
  writeProgram,
} from "../support/index.ts";

const DONE = { text: "All done, and I edited README.md." };

describe.for(WORKERS)("a rescue by the real %s", (worker) => {
  const RESCUE = ["rescue", "--with", worker];

  test("lists what really changed, and undo and apply move it exactly", async ({ buggy: lab }) => {
    lab.write({
      "mine.txt": "untracked\r\nwork\r\n",
      ".gitattributes": "* text=auto\n",
      ".gitignore": "*.log\n",
      "keep.log": "ignored\n",
      "staged.js": "one\n",
    });
    chmodSync(join(lab.repo, "mine.txt"), 0o600);
    symlinkSync("cart.js", join(lab.repo, "link"));
    lab.git("add", "staged.js");
    const [before, index] = [treeOf(lab.repo), lab.read(".git/index")];
    const edit =
      worker === "claude"
        ? { tool: "Write", input: { file_path: `${lab.repo}/new/deep.js`, content: "a\nb\n" } }
        : { shell: "mkdir new && printf 'a\\nb\\n' > new/deep.js" };
    lab.model.script = steps(
      { shell: `${FIX} && rm mine.txt && chmod +x check.js && ln -sf check.js link && : > .gitignore` },
      edit,
      DONE,
    );

    const { id, result } = await lab.json([...RESCUE, "fix it"]);
    expect(result.text).toBe(DONE.text);
    expect(result.changes.map((change) => Object.values(change).join(" "))).toEqual([
      ".gitignore modified 0 1",
      "cart.js modified 1 1",
      "check.js modified 0 0",
      "link modified 1 1",
      "mine.txt deleted 0 2",
      "new/deep.js added 2 0",
    ]);
    const after = treeOf(lab.repo);
    expect(lab.read(".git/index")).toBe(index);
    lab.git("gc", "--prune=now", "--aggressive");

    expect((await lab.json(["undo", id])).result.work).toBe("undone");
    expect(treeOf(lab.repo)).toEqual(before);
    await lab.tandem(["apply", id]);
    expect(treeOf(lab.repo)).toEqual(after);
    expect(lab.read(".git/index")).toBe(index);

    lab.write({ "cart.js": "// edited since\n" });
    const edited = treeOf(lab.repo);
    expectOneLine(await lab.tandem(["undo", id]), 3, /Nothing was undone: cart\.js changed/);
    expect(treeOf(lab.repo)).toEqual(edited);
  });

  test("writes only inside its workspace, whatever the saved rules allow", async ({ lab }) => {
    const rules = {
      ".codex/rules/default.rules": 'prefix_rule(pattern=["touch"], decision="allow")\n',
      ".claude/settings.json": '{"permissions":{"allow":["Bash","Write"]}}',
    };
    lab.write(rules, lab.home);
    const config = lab.read(".codex/config.toml", lab.home);
    const outside = (name) => join(lab.root, name);
    const write =
      worker === "claude"
        ? { tool: "Write", input: { file_path: outside("c"), content: "x" } }
        : { shell: `echo x > ${outside("c")}` };
    lab.model.script = steps(
      { shell: `touch ${outside("a")}` },
      { shell: `mkdir ${outside("b")}`, escalate: true },
      write,
      { shell: "touch .git/hooks/pre-commit" },
      { shell: "touch inside" },
      DONE,
    );

    const { result } = await lab.json([...RESCUE, "try"]);
    expect([treeOf(lab.root, ["home", "shop"]), exists(lab, ".git/hooks/pre-commit")]).toEqual([[], false]);
    expect(result.changes).toMatchObject([{ file: "inside" }]);
    expect(result.declined).toContainEqual(expect.stringContaining(`mkdir ${outside("b")}`));
    expect(lab.read(".codex/config.toml", lab.home)).toBe(config);

    lab.model.script = steps({ shell: `touch ${outside("full")}` }, DONE);
    await lab.tandem([...RESCUE, "--access", "full", "try"]);
    expect(exists(lab, "full", lab.root)).toBe(true);
  });

  test("in a private copy starts from the user's files, and apply merges three ways or not at all", async ({
    buggy: lab,
  }) => {
    lab.write({ "untracked.txt": "mine\n" });
    lab.model.script = steps({ shell: `${FIX} && cp untracked.txt copied.txt && git status --short` }, DONE);
    const { id, result } = await lab.json([...RESCUE, "--worktree", "fix it"]);
    expect(lab.model.requests.at(-1).outputs[0]).toContain(" M cart.js");
    expect([result.work, lab.read("cart.js")]).toEqual(["unapplied", BUGGY_CART]);
    expect((await lab.tandem(["result", id])).stdout).toContain("+  return items.length && total");
    expect([
      lab.git("worktree", "list").split("\n").length,
      lab.git("branch"),
      exists(lab, `jobs/${id}/copy`, lab.state),
    ]).toEqual([1, "* main", false]);

    lab.write({ "cart.js": BUGGY_CART.replace("/ items.length", "/ size(items)") });
    expectOneLine(await lab.tandem(["apply", id]), 3, /Nothing was applied.*cart\.js/);
    expect(exists(lab, "copied.txt")).toBe(false);

    lab.write({ "cart.js": `// my new header\n${BUGGY_CART}` });
    const before = treeOf(lab.repo);
    await lab.tandem(["apply", id]);
    expect([lab.read("cart.js"), lab.read("copied.txt")]).toEqual([
      `// my new header\n${BUGGY_CART.replace("return total", "return items.length && total")}`,
      "mine\n",
    ]);
    await lab.tandem(["undo", id]);
    expect(treeOf(lab.repo)).toEqual(before);
  });

  test("is handed a failing check, up to three rounds", async ({ buggy: lab }) => {
    lab.model.script = (request) => (request.prompt.includes("NaN") ? steps({ shell: FIX }, DONE)(request) : DONE);
    const fixed = await lab.json([...RESCUE, "--check", "node check.js", "make it pass"]);
    expect(fixed).toMatchObject({ code: 0, runs: [{}], result: { check: { exit_code: 0, rounds: 2 } } });
    expect(lab.model.requests.at(-1).text).toContain("make it pass");

    const failed = await lab.json([...RESCUE, "--check", "echo still broken; exit 7", "again"]);
    expect(failed).toMatchObject({
      code: 3,
      error: { kind: "check_failed" },
      result: { check: { exit_code: 7, rounds: 3, output: "still broken\n" } },
    });
  });

  test.for(["cancelled", "crashed"])(
    "that is %s lists its changes, and leaves no process or placeholder",
    async (ending, { lab }) => {
      const before = treeOf(lab.repo);
      lab.model.script = (request) =>
        request.outputs.length === 0 ? { shell: `echo half > half.txt; setsid sleep 500 & ${holdCommand(lab)}` } : DONE;
      const { id, pid } = await lab.json([...RESCUE, "--background", "work"]);
      await untilDoing(lab, id, "echo half");
      await until(() => isRunning(lab, "sleep 500"));
      // The worker is stopped first, so that neither has time to tidy up after the other.
      if (ending === "crashed") {
        const worker = workerOf(lab, id);
        process.kill(worker, "SIGSTOP");
        for (const victim of [pid, worker]) process.kill(victim, "SIGKILL");
      }
      const job = await lab.json([ending === "crashed" ? "wait" : "cancel", id]);
      expect(job.error?.kind ?? job.state).toBe(ending);
      expect([job.result.changes.map(({ file }) => file), isRunning(lab, "sleep")]).toEqual([["half.txt"], false]);
      await lab.tandem(["undo", id]);
      expect(treeOf(lab.repo)).toEqual(before);

      lab.model.script = () => DONE;
      const reopen = job.runs[0].reopen
        .replace("codex resume", "codex exec resume")
        .replace(/ resume (\S+) (--sandbox \S+)/, " $2 resume $1")
        .replace("claude", "claude -p");
      expect((await lab.run([...reopen.split(" "), "go on"])).stdout).toContain(DONE.text);
    },
  );

  test("can be resumed, forked and handed over, with access set afresh", async ({ buggy: lab }) => {
    lab.model.script = steps({ shell: FIX }, { text: "FIRST ANSWER" });
    const first = await lab.json([...RESCUE, "FIRST TASK"]);
    const lastText = () => lab.model.requests.at(-1).text;

    lab.model.script = steps({ shell: "touch sneaked" }, { text: "SECOND ANSWER" });
    const resumed = await lab.json(["ask", "--resume", "why?"]);
    expect([resumed.worker, resumed.runs[0].session, exists(lab, "sneaked")]).toEqual([
      worker,
      first.runs[0].session,
      false,
    ]);
    expect(lastText()).toContain("FIRST ANSWER");

    const forked = await lab.json(["rescue", "--from", resumed.id, "--fork", "now write"]);
    expect([forked.runs[0].session === first.runs[0].session, exists(lab, "sneaked")]).toEqual([false, true]);
    expect(lastText()).toContain("FIRST ANSWER");

    lab.model.script = () => DONE;
    await lab.tandem(["ask", "--from", first.id, "--with", otherThan(worker), "right?"]);
    for (const text of ["FIRST TASK", "FIRST ANSWER", "+  return items.length && total"])
      expect(lastText()).toContain(text);
    await lab.tandem([...RESCUE, "--fresh", "--write", "something else"]);
    expect(lastText()).not.toContain("FIRST");
  });
});

test("a rescue can go on from a review's numbered findings", async ({ buggy: lab }) => {
  const { id } = await lab.json(["review", "--with", "claude"]);
  lab.model.script = ({ outputs }) =>
    outputs.some((output) => output.includes("fixed")) ? DONE : { shell: `${FIX}; echo fixed` };
  expect((await lab.json(["rescue", "--from", id, "fix finding 1"])).result.changes).toMatchObject([
    { file: "cart.js" },
  ]);
  expect(lab.model.requests.at(-1).text).toMatch(/You are taking over a task.*1\. high {2}cart\.js:5/s);
});

test("a private copy that is continued starts from its unapplied work, and one apply brings both", async ({ lab }) => {
  lab.model.script = steps({ shell: "echo one > notes.txt" }, DONE);
  const first = await lab.json(["rescue", "--worktree", "one"]);
  lab.model.script = steps({ shell: "echo two >> notes.txt" }, DONE);
  const second = await lab.json(["send", first.id, "two"]);
  expect(exists(lab, "notes.txt")).toBe(false);
  await lab.tandem(["apply", second.id]);
  expect([lab.read("notes.txt"), (await lab.json(["result", first.id])).result.work]).toEqual([
    "one\ntwo\n",
    "applied",
  ]);
});

test("a check has a deadline, and dies with a cancel", async ({ lab }) => {
  lab.model.script = () => DONE;
  const args = ["rescue", "--with", "claude", "--check", "sleep 500 & sleep 500", "work"];
  const { id } = await lab.json([...args, "--background"]);
  await until(() => isRunning(lab, "sleep 500"));
  expect([(await lab.json(["cancel", id])).state, isRunning(lab, "sleep")]).toEqual(["cancelled", false]);

  lab.settings({ limits: { check: "200ms" } });
  expect(await lab.json(args)).toMatchObject({
    error: { kind: "check_failed" },
    result: { check: { exit_code: null, output: expect.stringContaining("limits.check") } },
  });
});

test("without its sandbox Claude Code gets file tools and no shell, and the result says how to fix that", async ({
  lab,
}) => {
  writeProgram(lab, "bin/bwrap", "echo 'bwrap: setting up uid map: Permission denied' >&2\nexit 1");
  const env = { PATH: `${lab.root}/bin:${lab.env.PATH}` };
  lab.model.script = steps({ tool: "Write", input: { file_path: `${lab.repo}/new.js`, content: "x" } }, DONE);
  const job = await lab.json(["rescue", "--with", "claude", "work"], { env });
  expect(lab.model.requests[0].tools).not.toContain("Bash");
  expect(job).toMatchObject({
    result: { changes: [{ file: "new.js" }] },
    notes: [expect.stringMatching(/no shell.*Fix: allow bwrap/)],
  });
});

test("a rescue that needed the network does not read as simply done", async ({ lab }) => {
  lab.model.script = steps({ shell: "echo 'npm error code EAI_AGAIN' >&2; exit 1" }, DONE);
  expect((await lab.json(["rescue", "work"])).notes).toEqual([expect.stringContaining("no network")]);
});

test("Tandem's own folder is no part of a repository that holds it", async ({ lab }) => {
  const env = { TANDEM_HOME: join(lab.repo, ".state") };
  lab.model.script = steps({ shell: "echo x > made" }, DONE);
  expect((await lab.json(["rescue", "work"], { env })).result.changes).toMatchObject([{ file: "made" }]);
  expect(await lab.json(["review", "--dry-run"], { env })).toMatchObject({ files: 1, skipped: [] });
});
