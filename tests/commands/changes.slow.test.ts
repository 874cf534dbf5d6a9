import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { ENTRY, exists, expectOneLine, jobFolder, steps, test, treeOf, until } from "../support/index.ts";
import { rescueBy } from "../support/script-rescue.ts";
import { sh } from "../support/shell-worker.ts";

const IN_CLAUDE = { env: { CLAUDECODE: "1", CLAUDE_CODE_SESSION_ID: "s1" } };

test("one changed file does not hold up undo, and what --force replaces comes back", async ({ lab }) => {
  lab.write({ "src/a": "mine\n", b: "mine\n", c: "mine\n" });
  const { id } = await rescueBy(lab, "rm src/a; echo worker | tee b c");
  lab.write({ b: "later\n" });
  expectOneLine(await lab.tandem(["undo"]), 3, /Nothing was undone: b changed.*--path.*--force/);
  expectOneLine(await lab.tandem(["undo", "--path", "nope"]), 2, /matches none/);

  expect((await lab.tandem(["undo", "--path", "a"], { cwd: join(lab.repo, "src") })).stdout).toContain(
    `1 file of ${id}`,
  );
  const partly = await lab.json(["undo", "--path", ":!b"]);
  expect([partly.result.work, partly.notes.at(-1)]).toEqual([
    "applied",
    expect.stringContaining("Some of the changes"),
  ]);
  expect(await sh(lab, "cat src/a b c")).toBe("mine\nlater\nmine");

  expect((await lab.json(["undo", "--force"])).result.work).toBe("undone");
  expect([lab.read("b"), await sh(lab, "cat replaced/*/b", { cwd: jobFolder(lab, id) })]).toEqual(["mine\n", "later"]);
  await lab.tandem(["apply"]);
  expect([await sh(lab, "cat b c"), exists(lab, "src/a")]).toEqual(["later\nworker", false]);
});

test("apply and undo go by the files, whatever happened to them outside Tandem", async ({ lab }) => {
  await sh(lab, "git switch -qc right; sed -i '1i // top' cart.js; git commit -qam top; git switch -q main");
  const first = await rescueBy(lab, "echo '// one' >> cart.js", "--worktree");
  const { id } = await rescueBy(lab, "echo two > two", "--from", first.id);
  await lab.tandem(["apply"]);
  expect((await lab.tandem(["apply", id])).stdout).toContain("in your files already");

  await sh(lab, "git restore .; rm two");
  expect((await lab.tandem(["undo", id])).stdout).toContain("nothing to undo");
  lab.git("switch", "right");
  await lab.tandem(["apply", id]);
  expect([lab.read("cart.js"), lab.read("two")]).toEqual([expect.stringMatching(/^\/\/ top.*\/\/ one\n$/s), "two\n"]);
  await lab.tandem(["undo"]);
  expect(lab.git("status", "--short")).toBe("");

  lab.write({ two: "two\n" });
  await lab.tandem(["undo", id]);
  expect(exists(lab, "two")).toBe(false);
});

test("diff is a patch for git apply, and credentials reach no host, result or prompt", async ({ lab }) => {
  lab.write({ ".env": "KEY=old-secret\n", "logo.png": Buffer.from([0, 1, 2]), "mine é": "uncommitted\n" });
  const work = String.raw`echo KEY=new-secret > .env; printf '\0\377' > logo.png; printf 'caf\351\r\n' >> 'mine é'
    chmod +x cart.js; ln -s cart.js link`;
  const { id, result } = await rescueBy(lab, work, "--worktree");
  await lab.tandem(["apply"]);
  const after = treeOf(lab.repo);
  await lab.tandem(["undo"]);
  await sh(lab, `node "${ENTRY}" diff | git apply`);
  expect(treeOf(lab.repo)).toEqual(after);

  await rescueBy(lab, "true", "--from", id);
  const forHost = [await lab.tandem(["diff", id], IN_CLAUDE), await lab.tandem(["diff", id, "--json"], IN_CLAUDE)];
  for (const text of [...forHost.map(({ stdout }) => stdout), result.patch, lab.read("prompt", lab.root)]) {
    expect(text).toMatch(/\.env.*\+cart\.js/s);
    expect(text).not.toContain("-secret");
  }
});

test("diff shows the test and the fix of each proof", async ({ buggy: lab }) => {
  const { id } = await lab.json(["review", "--with", "claude"]);
  const adding = (name) =>
    `diff --git a/${name} b/${name}\nnew file mode 100644\n--- /dev/null\n+++ b/${name}\n@@ -0,0 +1 @@\n+x\n`;
  const proof = { status: "proved", reason: "", command: "", output: "" };
  const record = { format: 1, proof: { ...proof, test_patch: adding("test"), fix_patch: adding("fix") } };
  lab.write({ "proofs/1/proof.json": JSON.stringify(record) }, jobFolder(lab, id));
  await sh(lab, `node "${ENTRY}" diff | git apply`);
  expect(await sh(lab, "cat test fix")).toBe("x\nx");
});

test("discard drops a job, unless another builds on it", async ({ lab }) => {
  const first = await rescueBy(lab, "echo one > one", "--worktree");
  const second = await rescueBy(lab, "echo two > two", "--from", first.id);
  expectOneLine(await lab.tandem(["discard", first.id]), 3, new RegExp(`${second.id} builds on`));
  for (const { id } of [second, first]) expect((await lab.tandem(["discard", id])).code).toBe(0);
  expect([(await lab.json(["status"])).jobs, lab.git("status", "--short")]).toEqual([[], ""]);
});

test("a second snapshot that failed is taken by the next command", async ({ lab }) => {
  lab.write({ notes: "mine\n" });
  // A file in the place of the job's folder of blobs fails every write to it, as a full disk would.
  const { id, notes } = await rescueBy(lab, `rm notes; for job in ${lab.state}/jobs/*; do touch $job/blobs; done`);
  expect(notes).toContainEqual(expect.stringContaining("tries again"));
  expectOneLine(await lab.tandem(["undo", id]), 3, /tries again/);

  rmSync(join(jobFolder(lab, id), "blobs"));
  expect((await lab.json(["undo"])).notes).not.toContainEqual(expect.stringContaining("tries again"));
  expect(lab.read("notes")).toBe("mine\n");
});

test("a file that never stops changing fails no snapshot, and holds up no undo", async ({ lab }) => {
  lab.write({ notes: "mine\n" });
  const server = lab.start(["sh", "-c", "while :; do echo request >> dev.db; done"]);
  await until(() => exists(lab, "dev.db"));
  const { id, notes } = await rescueBy(lab, "rm notes");
  server.kill();
  await server.ran;
  expect(notes).toContainEqual(expect.stringContaining("went on writing dev.db"));
  expect((await lab.tandem(["undo", id])).stdout).toMatch(/Left.*dev\.db/);
  expect(lab.read("notes")).toBe("mine\n");
});

test("what a worker commits is still its work", async ({ lab }) => {
  lab.model.script = steps({ shell: "echo x > made; git add made; git commit -qm made" }, { text: "Done." });
  const { result, notes } = await lab.json(["rescue", "--with", "codex", "--access", "full", "work"]);
  expect(result.changes).toMatchObject([{ file: "made" }]);
  expect(notes).toContainEqual(expect.stringMatching(/HEAD moved.*The worker committed/));
});
