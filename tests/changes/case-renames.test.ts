import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { readEntries, writeEdit } from "../../src/changes/file-edits.ts";

// Like the file systems of macOS and Windows, these functions find a name in any case.
vi.mock("node:fs", async (original) => {
  const fs = await original();
  const onDisk = (path) =>
    `${path}`.split("/").reduce((folder, name) => {
      const names = fs.statSync(`${folder}/`, { throwIfNoEntry: false }) ? fs.readdirSync(`${folder}/`) : [];
      return `${folder}/${names.find((other) => other.toLowerCase() === name.toLowerCase()) ?? name}`;
    });
  const names = ["lstatSync", "readFileSync", "rmSync", "rmdirSync", "mkdirSync"];
  return {
    ...fs,
    ...Object.fromEntries(names.map((name) => [name, (path, ...rest) => fs[name](onDisk(path), ...rest)])),
  };
});

function folderWith(files) {
  const root = mkdtempSync(join(tmpdir(), "tandem-case-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  mkdirSync(join(root, "Src"));
  for (const file of files) writeFileSync(join(root, file), file);
  return root;
}

const onPosix = test.skipIf(process.platform === "win32");

onPosix("of two spellings of one file, only the one on disk has it", () => {
  const root = folderWith(["Notes.md", "Src/a"]);
  const found = readEntries(root, ["notes.md", "Notes.md", "src/a", "Src/a"]);
  expect([...found].filter(([, entry]) => entry).map(([name]) => name)).toEqual(["Notes.md", "Src/a"]);
});

onPosix("a folder gets its old spelling back although other files stay in it", () => {
  const root = folderWith(["Src/a", "Src/unwatched"]);
  const files = new Map([
    ["Src/a", null],
    ["src/a", { mode: 0o100644, content: Buffer.from("old") }],
  ]);
  writeEdit(root, { files, makeFolders: ["src"], removeFolders: ["Src"] });
  expect([readdirSync(root), readdirSync(join(root, "src")), readFileSync(join(root, "src/a"), "utf8")]).toEqual([
    ["src"],
    ["a", "unwatched"],
    "old",
  ]);
});
