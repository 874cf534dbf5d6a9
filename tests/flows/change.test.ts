import { chmodSync, mkdirSync, rmSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { ground, ReviewedFiles } from "../../src/flows/review/grounding.ts";
import { readChange } from "../../src/flows/review/read-change.ts";

import { findRepository } from "../../src/git/repository.ts";
import { folderWith, inLab } from "../support/folder.ts";
import { BUGGY_CART, FINDING, SAVED_AS, test, treeOf, utf16 } from "../support/index.ts";

/** What a review of a real repository would send, and leave out. */
async function prepare(lab, input = {}, cwd = lab.repo) {
  inLab(lab);
  const scratch = folderWith();
  const context = { scratch, atEnd: (action) => lab.beforeClose.push(action) };
  const { change, reviewInput } = await readChange(await findRepository(cwd), { input, cwd }, context, 1e9);
  const { diffs, left } = reviewInput;
  return {
    change,
    files: diffs.map(({ file }) => file),
    text: diffs.flatMap(({ header, hunks }) => [header, ...hunks]).join("\n"),
    left: Object.fromEntries(left.map(({ file, status, reason }) => [file, `${status}: ${reason}`])),
  };
}

test("each target has its own files, and the user's git folder is left alone", async ({ lab }) => {
  lab.git("checkout", "-qb", "topic");
  const commits = ["one", "two"].map((name) => lab.write({ [name]: name }) ?? lab.commit());
  lab.git("checkout", "-q", "main");
  lab.write({ "on-main": "x" });
  lab.commit();
  lab.git("checkout", "-q", "topic");
  lab.write({ "review.md": "", ".DS_Store": Buffer.from([0, 0, 0, 1, 255]) });
  expect(await prepare(lab)).toMatchObject({ files: ["one", "two"], left: { ".DS_Store": "skipped: binary" } });
  await expect(prepare(lab, { path: ["one", "tow"] })).rejects.toThrow("--path tow matches no file");
  lab.git("clean", "-fq");

  lab.write({ staged: "as staged\n", "sub/untracked": "x", "sub/other": "x" });
  lab.git("add", "staged");
  lab.write({ staged: "edited since\n" });
  const before = treeOf(join(lab.repo, ".git"));
  const files = async (...args) => (await prepare(lab, ...args)).files.join(" ");
  expect(await files({})).toBe("staged sub/other sub/untracked");
  expect(await files({ base: "main" })).toBe("one two");
  expect(await files({ scope: "branch" })).toBe("one two");
  expect(await files({ base: "main", scope: "working-tree" })).toBe("one staged sub/other sub/untracked two");
  expect(await files({ commit: commits[0] })).toBe("one");
  expect(await files({ commit: `${commits[0]}..topic` })).toBe("two");
  expect(await files({ commit: "main~1" })).toBe("cart.js check.js package.json");
  expect(await files({ path: ["sub", ":!sub/other"] })).toBe("sub/untracked");
  expect(await files({}, join(lab.repo, "sub"))).toBe("staged sub/other sub/untracked");
  expect(await files({ path: ["other"] }, join(lab.repo, "sub"))).toBe("sub/other");
  expect((await prepare(lab, { scope: "staged" })).text).toBe('=== "staged" (added)\n1 +as staged');
  expect(treeOf(join(lab.repo, ".git"))).toEqual(before);
});

test("odd files are reviewed, or named with the reason", async ({ lab }) => {
  const names = ['quo"te', "new\nline", "-dash", "ünï 💡", "back\\slash", ":(glob)*", "deep/er/file"];
  lab.write(Object.fromEntries(names.map((name) => [name, "text\n"])));
  writeFileSync(Buffer.from(`${lab.repo}/latin-\xe9`, "latin1"), "text\n");
  lab.write({
    "image.bin": Buffer.from([0, 255, 1, 254, 0, 0]),
    "huge.js": "text\n".repeat(2000),
    "huge.bin": "",
    "app.min.js": "x",
    "data.sql": "version https://git-lfs.github.com/spec/v1\noid sha256:ab\nsize 9\n",
    empty: "",
    "nul.c": `/* \0 */\n${"int a;\n".repeat(9)}`,
  });
  for (const name of ["huge.js", "huge.bin"]) truncateSync(join(lab.repo, name), 40_000_000);
  symlinkSync("/nowhere", join(lab.repo, "broken"));
  lab.git("init", "-q", "nested");
  lab.write({ "nested/inner": "x" });
  lab.git("mv", "check.js", "moved.js");
  chmodSync(join(lab.repo, "cart.js"), 0o755);
  rmSync(join(lab.repo, "package.json"));

  const { files, text, left } = await prepare(lab);
  expect(files.toSorted()).toEqual(
    [...names, "latin-\udce9", "broken", "empty", "nul.c", "moved.js", "cart.js", "package.json"].sort(),
  );
  expect(left).toEqual({
    "image.bin": "skipped: binary",
    "huge.bin": "skipped: binary",
    "huge.js": "failed: larger than 32 MB",
    "app.min.js": "skipped: generated",
    "data.sql": "skipped: git-lfs",
    nested: "skipped: nested repository",
  });
  for (const part of [
    '"moved.js" (renamed from "check.js")',
    "mode 100644 to 100755",
    "1 +/nowhere",
    '"package.json" (deleted)',
    '"new\\nline"',
  ])
    expect(text).toContain(part);
});

test("a folder that becomes a file or a link is a change like any other", async ({ lab }) => {
  lab.write({ "a/x": "1\n", "b/x": "2\n", c: "3\n" });
  lab.commit();
  for (const name of ["a", "b", "c"]) rmSync(join(lab.repo, name), { recursive: true });
  lab.write({ a: "file\n", "c/x": "folder\n" });
  lab.write({ "outside/x": "not ours\n" }, lab.root);
  symlinkSync("../outside", join(lab.repo, "b"));
  const { files, text } = await prepare(lab);
  expect([files.toSorted(), text.includes("not ours")]).toEqual([["a", "a/x", "b", "b/x", "c", "c/x"], false]);
});

test("the user's diff and index settings make no difference", async ({ buggy: lab }) => {
  lab.write({ "new.js": "x\n" });
  const plain = (await prepare(lab)).text;
  const settings = {
    "diff.external": "false",
    "diff.noprefix": "true",
    "diff.relative": "true",
    "diff.context": "0",
    "color.ui": "always",
    "status.showUntrackedFiles": "no",
    "diff.js.textconv": "false",
    "core.splitIndex": "true",
    "core.untrackedCache": "true",
  };
  for (const [key, value] of Object.entries(settings)) lab.git("config", key, value);
  lab.write({ ".git/info/attributes": "*.js diff=js\n" });
  lab.git("update-index", "--split-index");
  expect((await prepare(lab)).text).toBe(plain);
});

test.for([[[]], [["--object-format=sha256"]]])("a repository with no commit yet (%j)", async ([flags], { lab }) => {
  const fresh = join(lab.root, "fresh");
  lab.git("init", "-q", ...flags, fresh);
  lab.write({ first: "x\n" }, fresh);
  expect((await prepare(lab, {}, fresh)).files).toEqual(["first"]);
  await expect(prepare(lab, { commit: "HEAD" }, fresh)).rejects.toThrow("no commits yet");
});

test("a linked worktree, a sparse checkout, a submodule and a shallow clone", async ({ lab }) => {
  const [linked, shallow] = [join(lab.root, "linked"), join(lab.root, "shallow")];
  lab.write({ "far/away": "x\n" });
  const head = lab.commit();
  lab.git("worktree", "add", "-q", linked);
  lab.git("-C", linked, "sparse-checkout", "set", "--sparse-index", "near");
  lab.write({ "cart.js": BUGGY_CART }, linked);
  expect((await prepare(lab, {}, linked)).files).toEqual(["cart.js"]);

  mkdirSync(join(lab.repo, "module"));
  lab.git("update-index", "--add", "--cacheinfo", `160000,${head},module`);
  expect((await prepare(lab)).left).toEqual({ module: "skipped: submodule" });

  lab.git("clone", "-q", "--depth=1", `file://${lab.repo}`, shallow);
  await expect(prepare(lab, { commit: "HEAD" }, shallow)).rejects.toThrow("shallow clone");
});

test("in the middle of a merge the working tree can be reviewed, and the index cannot", async ({ lab }) => {
  for (const branch of ["left", "right"]) {
    lab.git("checkout", "-qb", branch, "main");
    lab.write({ "cart.js": `${branch}\n` });
    lab.commit();
  }
  expect(() => lab.git("merge", "left")).toThrow();
  expect((await prepare(lab)).text).toContain("+<<<<<<< HEAD");
  await expect(prepare(lab, { scope: "staged" })).rejects.toThrow("unresolved conflicts");
});

const ENCODINGS = {
  ...SAVED_AS,
  "with CR": (text) => text.replaceAll("\n", "\r"),
  "in a code page": (text) => Buffer.from(text, "latin1"),
};

test.for(Object.keys(ENCODINGS))(
  "source saved %s is diffed by line, and its quotes are found",
  async (form, { lab }) => {
    const save = (text) => ({ "cart.js": ENCODINGS[form](`// größe\n${text}`) });
    lab.write(save(lab.read("cart.js")));
    lab.commit();
    lab.write(save(BUGGY_CART));
    const { text, change } = await prepare(lab);
    expect(text.split("\n").filter((row) => /^\d+ [+-]|größe/.test(row))).toEqual([
      "1  // größe",
      "5 +export function mean(items) {",
      "6 +  return total(items) / items.length;",
      "7 +}",
    ]);
    expect(await ground({ ...FINDING, file: "b/cart.js" }, "w", new ReviewedFiles(change))).toMatchObject({
      file: "cart.js",
      line_start: 6,
      source: ["  return total(items) / items.length;"],
    });
  },
);

test("a change that no line shows is named above the file's diff", async ({ lab }) => {
  const changes = {
    ends: ["a\r\nb\r\n", "line ends LF to CRLF"],
    encoded: [utf16("a\nb\n"), "encoding UTF-8 to UTF-16"],
    last: ["a\nb", "the newline at the end of the file changed"],
  };
  for (const name of Object.keys(changes)) lab.write({ [name]: "a\nb\n" });
  lab.write({ mixed: "a\r\nb\r\n" });
  lab.commit();
  changes.mixed = ["a\r\nb\n", "only some line ends changed"];
  for (const [name, [content]] of Object.entries(changes)) lab.write({ [name]: content });
  expect((await prepare(lab)).text.split("\n").sort()).toEqual(
    Object.entries(changes)
      .map(([name, [, fact]]) => `=== "${name}" (modified; ${fact})`)
      .sort(),
  );
});

test("a finding about a deleted or renamed file is grounded, and one outside the snapshot is not", async ({ lab }) => {
  lab.git("mv", "check.js", "moved.js");
  rmSync(join(lab.repo, "cart.js"));
  lab.write({ "secret.txt": "outside words" }, lab.root);
  const reviewed = new ReviewedFiles((await prepare(lab)).change);
  const found = (file, quote) => ground({ ...FINDING, file, quote }, "w", reviewed);
  expect(await found("cart.js", "-export function total(items) {")).toMatchObject({
    side: "old",
    line_start: 1,
    grounding: "moved",
  });
  expect(await found("check.js", "import assert")).toMatchObject({ file: "moved.js", side: "new" });
  for (const file of ["../secret.txt", `${lab.root}/secret.txt`])
    expect((await found(file, "outside words")).grounding).toBe("unverified");
});
