import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { applyChanges, undoChanges } from "../../src/changes/apply-undo.ts";
import { readChanges } from "../../src/changes/change-record.ts";
import { changesSoFar, recordChanges, snapshotBefore } from "../../src/changes/snapshots.ts";
import { findRepository } from "../../src/git/repository.ts";
import { inLab } from "../support/folder.ts";
import { exists, jobFolder, test, treeOf } from "../support/index.ts";
import { ADD_SUBMODULE } from "../support/script-rescue.ts";
import { sh } from "../support/shell-worker.ts";

const ID = "rescue-1";
const undo = (options) => undoChanges(ID, readChanges(ID), () => {}, options);
const apply = () => applyChanges(ID, readChanges(ID), () => {}).then(({ files }) => files);
const changed = () => readChanges(ID).changes.map(({ file }) => file);

/** Returns the content of the files that the first snapshot saved. The pause lets the files' dates settle. */
async function begin(lab, setUp) {
  inLab(lab);
  await sh(lab, `${setUp}\nsleep 0.1`);
  await snapshotBefore(ID, { repository: await findRepository(lab.repo), cwd: lab.repo, root: lab.repo, needs: [] });
  const saved = join(jobFolder(lab, ID), "saved");
  return readdirSync(saved).map((name) => lab.read(name, saved));
}

async function end(lab, work) {
  await sh(lab, work);
  await recordChanges(ID);
}

async function expectRoundTrip(lab, work) {
  const before = treeOf(lab.repo);
  await end(lab, work);
  const after = treeOf(lab.repo);
  undo();
  expect(treeOf(lab.repo)).toEqual(before);
  await apply();
  expect(treeOf(lab.repo)).toEqual(after);
}

test("the first snapshot saves only what git cannot give back, and undo restores the very bytes", async ({ lab }) => {
  const lfs = String.raw`cat > ../in; id=$(sha256sum < ../in | cut -c1-64); to=.git/lfs/objects/$(echo $id | cut -c1-2)/$(echo $id | cut -c3-4)
    mkdir -p $to; cp ../in $to/$id; printf 'version https://git-lfs.github.com/spec/v1\noid sha256:%s\nsize %s\n' $id $(wc -c < ../in)`;
  lab.write({ lfs }, lab.root);
  lab.write({
    ".gitattributes": "*.txt text\n*.up filter=upper\n*.psd filter=lfs\n*.id ident\n",
    "plain.txt": "one\n",
    "crlf.txt": "one\r\ntwo\r\n",
    "mixed.txt": "mixed\r\nends\n",
    "lossy.up": "same size\n",
    "art.psd": "layers",
    "name.id": "$Id: mine $\n",
    assumed: "committed\n",
    staged: "committed\n",
  });
  const saved = await begin(
    lab,
    `git config filter.upper.clean 'tr a-z A-Z'; git config filter.lfs.clean 'sh ../lfs'; chmod 600 plain.txt
    git add -A; git commit -qm all; git update-index --assume-unchanged assumed; echo hidden > assumed
    echo only staged > staged; git add staged`,
  );
  expect(saved.sort()).toEqual(["$Id: mine $\n", "hidden\n", "mixed\r\nends\n", "only staged\n", "same size\n"]);
  await expectRoundTrip(
    lab,
    "git reset -q; for f in *.txt *.up *.psd *.id assumed staged .gitattributes; do echo '#' > $f; done; git gc -q --prune=now",
  );
});

test("an edit that keeps the size and the date is seen, and a touch is none", async ({ lab }) => {
  await begin(lab, "echo one > a; git add a; git commit -qm a; cp -p a ../a");
  await sh(lab, "echo two > a; touch -r ../a a; touch cart.js");
  expect((await changesSoFar(ID)).changes).toMatchObject([{ file: "a" }]);
  await end(lab, "echo more > b");
  expect(changed()).toEqual(["a", "b"]);
});

test("small ignored files are restored, and what is not watched is named and never deleted", async ({ lab }) => {
  await begin(
    lab,
    String.raw`printf '.env\n/conf/\n/data/\n*.log\nnode_modules\n' > .gitignore; mkdir conf data node_modules
    echo mine > .env; echo mine > conf/local; echo a > dev.log; echo p > node_modules/p
    head -c 3000000 /dev/zero > data/big; echo only > data/rows.csv`,
  );
  await end(lab, "echo x > .env; rm -r conf; mv data/rows.csv .; echo n > new.log; echo b >> dev.log");
  expect(changed()).toEqual([".env", "conf/local", "dev.log"]);
  expect(readChanges(ID).unwatched.sort()).toEqual(["data/", "new.log", "node_modules/", "rows.csv"]);
  expect(lab.read("changes.patch", jobFolder(lab, ID))).toBe("");

  await sh(lab, "echo c >> dev.log");
  expect(undo().left).toEqual(["dev.log"]);
  expect(await sh(lab, "cat .env conf/local rows.csv new.log dev.log")).toBe("mine\nmine\nonly\nn\na\nb\nc");
  undo({ force: true });
  expect(lab.read("dev.log")).toBe("a\n");
});

test("a renamed folder goes back with its unwatched content", async ({ lab }) => {
  await begin(
    lab,
    String.raw`printf '/web/.env\n/web/uploads/\n' > .gitignore; mkdir -p web/uploads; echo a > web/a.js; echo e > web/.env
    seq 200 | split -l 1 - web/uploads/`,
  );
  await expectRoundTrip(lab, "mv web app");
  expect(changed()).toEqual(["app/.env", "app/a.js", "web/.env", "web/a.js"]);
});

test("edits in a submodule are listed and undone, under its own ignore rules", async ({ lab }) => {
  await begin(lab, `${ADD_SUBMODULE}; echo '*.o' > lib/.gitignore; git init -q other`);
  await end(lab, "echo two > lib/l.js; rm -r lib/deep; echo n > lib/new.js; echo o > lib/l.o; echo x > other/x");
  expect([changed(), readChanges(ID).unwatched]).toEqual([
    ["lib/deep/d.js", "lib/l.js", "lib/new.js"],
    ["lib/l.o", "other/"],
  ]);
  undo();
  expect(await sh(lab, "git -C lib status --short")).toBe("?? .gitignore");
});

test("a submodule that was removed comes back as one", async ({ lab }) => {
  await begin(lab, `${ADD_SUBMODULE}; mkdir vendor; git mv lib vendor; git commit -qm moved`);
  await end(lab, "rm -r vendor");
  undo();
  expect([lab.git("status", "--short"), await sh(lab, "git -C vendor/lib log --format=%s")]).toEqual(["", "lib"]);
});

test("a name in decomposed Unicode follows a rule that is written composed", async ({ lab }) => {
  await begin(lab, "echo '/données.db' > .gitignore");
  await end(lab, `echo new > ${"données.db".normalize("NFD")}`);
  expect(changed()).toEqual([]);
});

const BRANCH = `seq 20 > a; seq 20 > b; git add -A; git commit -qm ab; git switch -qc other
  sed -i 1s/$/other/ a b; echo o > o; git add -A; git commit -qm other; git switch -q main`;

test("a checkout is not the job's work, although an edit on top of it is", async ({ lab }) => {
  await begin(lab, BRANCH);
  await end(lab, "git switch -q other; echo worker >> b; echo fix > fix");
  expect(readChanges(ID)).toMatchObject({
    changes: [{ file: "b", added: 1, removed: 0 }, { file: "fix" }],
    notes: [expect.stringMatching(/HEAD moved from \w+ \(main\) to \w+ \(other\).*: a, b, o\./)],
  });
  undo();
  expect(lab.git("status", "--short")).toBe("");
});

test("undo leaves the user's commit, and can be made to restore what came before it", async ({ lab }) => {
  await begin(lab, `${BRANCH}; echo draft >> a`);
  await end(lab, "echo final > a; git commit -qam mine; echo worker >> b");
  undo();
  expect([changed(), lab.git("status", "--short")]).toEqual([["b"], ""]);
  undo({ selects: (file) => file === "a", force: true });
  expect(lab.read("a")).toMatch(/20\ndraft\n$/);
});

test("a reset that leaves the files takes nothing from them", async ({ lab }) => {
  await begin(lab, `${BRANCH}; git switch -q other`);
  await expectRoundTrip(lab, "git reset -q main; echo worker >> b");
});

test("a job that crashed under 0.1.0 is settled from its own git directory", async ({ lab }) => {
  inLab(lab);
  const folder = jobFolder(lab, ID);
  lab.write({ notes: "mine\r\n", ".gitignore": ".env\n", ".env": "secret" });
  const before = treeOf(lab.repo);
  const tree = await sh(
    lab,
    `git init -q --bare ${folder}/shadow; export GIT_DIR=${folder}/shadow GIT_WORK_TREE=.; git add -A; git write-tree`,
  );
  const files = (await sh(lab, "git ls-files -co --exclude-standard")).split("\n");
  const survey = { files: files.map((name) => [name, 0o100644]), folders: [], uncovered: [".env"] };
  const target = { repository: await findRepository(lab.repo), cwd: lab.repo, root: lab.repo, needs: [] };
  lab.write({ "before.json": JSON.stringify({ format: 1, ...target, tree, survey, present: [] }) }, folder);

  await end(lab, "rm notes; : > .gitignore; echo x > new");
  expect([changed(), exists(lab, "shadow", folder)]).toEqual([[".gitignore", "new", "notes"], false]);
  undo();
  expect(treeOf(lab.repo)).toEqual(before);
});
