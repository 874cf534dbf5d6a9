import { chmodSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { expect } from "vitest";
import { applyChanges, undoChanges } from "../../src/changes/apply-undo.ts";
import { readChanges } from "../../src/changes/change-record.ts";
import { recordChanges, snapshotBefore } from "../../src/changes/snapshots.ts";
import { findRepository } from "../../src/git/repository.ts";
import { attempt } from "../../src/system/errors.ts";
import { inLab, seeded } from "../support/folder.ts";
import { exists, test, treeOf } from "../support/index.ts";

const PATHS = ["a", "a/b", "a/b/c", "d.txt", "e/f g", "e/new\nline", "cart.js", ".gitattributes"];
const CONTENTS = ["", "one\n", "one\r\ntwo\r\n", "$Id$\n", "* text eol=crlf ident\n", Buffer.from([0, 255, 10])];
const EDITS = {
  write: (path, choice) => writeFileSync(path, CONTENTS[choice]),
  remove: (path) => rmSync(path, { recursive: true }),
  chmod: (path, choice) => chmodSync(path, [0o700, 0o755, 0o744][choice % 3]),
  link: (path, choice) => symlinkSync(`missing-${choice}`, path),
  folder: (path) => mkdirSync(path),
};
const edits = fc.array(
  fc.tuple(
    fc.constantFrom(...Object.keys(EDITS), "write", "write"),
    fc.constantFrom(...PATHS),
    fc.nat(CONTENTS.length - 1),
    fc.boolean(),
  ),
  { maxLength: 12, size: "max" },
);

function perform(root, list) {
  for (const [kind, name, choice, replace] of list) {
    const path = join(root, name);
    if (replace && kind !== "chmod") attempt(() => rmSync(path, { recursive: true }));
    attempt(() => mkdirSync(dirname(path), { recursive: true }));
    attempt(() => EDITS[kind](path, choice));
  }
}

async function job(lab, id, work) {
  await snapshotBefore(id, { repository: await findRepository(lab.repo), cwd: lab.repo, root: lab.repo, needs: [] });
  work();
  await recordChanges(id);
}

test("after any edits, undo gives back the identical tree, and apply the edited one", async ({ lab }) => {
  inLab(lab);
  let run = 0;
  await fc.assert(
    fc.asyncProperty(edits, edits, async (users, workers) => {
      const id = `rescue-${++run}`;
      lab.commit();
      perform(lab.repo, users);
      const before = treeOf(lab.repo);
      await job(lab, id, () => perform(lab.repo, workers));
      const after = treeOf(lab.repo);
      undoChanges(id, readChanges(id), () => {});
      expect(treeOf(lab.repo)).toEqual(before);
      await applyChanges(id, readChanges(id), () => {});
      expect(treeOf(lab.repo)).toEqual(after);
    }),
    seeded(60),
  );
});

test("undo never deletes what was ignored before, or writes through a link", async ({ lab }) => {
  inLab(lab);
  lab.write({ ".gitignore": ".env\n", ".env": "mine", "dir/file": "old" });
  await job(lab, "rescue-1", () => lab.write({ ".gitignore": "cart.js\n", "dir/file": "new" }));
  expect(readChanges("rescue-1").changes.map(({ file }) => file)).toEqual([".gitignore", "dir/file"]);

  lab.write({ "outside/file": "new" }, lab.root);
  rmSync(join(lab.repo, "dir"), { recursive: true });
  symlinkSync("../outside", join(lab.repo, "dir"));
  expect(() => undoChanges("rescue-1", readChanges("rescue-1"), () => {})).toThrow("dir/file");
  expect([lab.read("outside/file", lab.root), exists(lab, ".env")]).toEqual(["new", true]);
});

test("git gc during a job does not take the only copy of the user's work", async ({ lab }) => {
  inLab(lab);
  lab.write({ "notes.txt": "once staged\n" });
  lab.git("add", "notes.txt");
  lab.git("reset");
  await job(lab, "rescue-1", () => {
    lab.write({ "notes.txt": "overwritten\n" });
    lab.git("gc", "--prune=now");
  });
  undoChanges("rescue-1", readChanges("rescue-1"), () => {});
  expect(lab.read("notes.txt")).toBe("once staged\n");
});

test("a write that fails part of the way says so, and the same command finishes once it can", async ({ lab }) => {
  inLab(lab);
  lab.write({ "a/gone": "mine", "b/kept": "old" });
  await job(lab, "rescue-1", () => {
    rmSync(join(lab.repo, "a/gone"));
    lab.write({ "b/kept": "new" });
  });
  const after = treeOf(lab.repo);
  undoChanges("rescue-1", readChanges("rescue-1"), () => {});

  // A folder where the new file is drafted stops even root, whom permissions do not.
  const obstacle = join(lab.repo, "b/.tandem-draft");
  const apply = () => applyChanges("rescue-1", readChanges("rescue-1"), () => {});
  mkdirSync(obstacle);
  await expect(apply()).rejects.toThrow(/^Stopped part of the way.*`tandem apply rescue-1`/);
  expect([readChanges("rescue-1").state, exists(lab, "a/gone"), lab.read("b/kept")]).toEqual([
    "applying",
    false,
    "old",
  ]);
  rmSync(obstacle, { recursive: true });
  await apply();
  expect(treeOf(lab.repo)).toEqual(after);
});
