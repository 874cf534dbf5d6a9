import { join } from "node:path";
import type { Change } from "../contract/job.ts";
import { joinNames, splitNames } from "../git/names.ts";
import { type Git, git, gitText, type Repository } from "../git/repository.ts";
import { jobPath } from "../system/files/paths.ts";
import { makeFolder, remove, writeAtomic } from "../system/files/storage.ts";
import { randomId } from "../system/ids.ts";
import { isCredentialFile } from "../system/text/secrets.ts";
import type { Step } from "./change-record.ts";
import { isLink } from "./file-edits.ts";

type Format = Pick<Repository, "objectFormat">;

/** A patch that `git apply` accepts, binary files included. */
export function patchOf(id: string, steps: Step[], format: Format): Promise<Buffer> {
  return diffSteps(id, steps, format, ["--binary"]);
}

/** The steps as a list, and as a patch without the content of binary files. */
export async function describeSteps(
  id: string,
  steps: Step[],
  format: Format,
): Promise<{ changes: Change[]; patch: Buffer }> {
  const output = await diffSteps(id, steps, format, ["-z", "--numstat", "-p"]);
  // An empty field divides the two.
  const end = output.indexOf("\0\0") + 1;
  const [numbers, patch] = [output.subarray(0, end), output.subarray(end + 1)];
  const counts = new Map(splitNames(numbers).map((line) => [line.replace(/^\S+\t\S+\t/, ""), line.split("\t", 2)]));
  const changes = steps.map(({ file, before, after }): Change => {
    const [added = 0, removed = 0] = counts.get(file)?.map((amount) => (amount === "-" ? null : Number(amount))) ?? [];
    return { file, status: !before ? "added" : after ? "modified" : "deleted", added, removed };
  });
  // An ignored file may be as private as one that is named like a secret, and this patch goes into prompts.
  const open = steps.filter(({ ignored }) => !ignored);
  return { changes, patch: open.length < steps.length ? (await describeSteps(id, open, format)).patch : patch };
}

/** Each file's part of a patch, or only its name where the file holds credentials or there is no room. */
export function shareablePatch(patch: string, budget = Number.POSITIVE_INFINITY): string {
  let room = budget;
  const sections = patch.split(/(?<=\n)(?=diff --git )/).map((section) => {
    const file = /^diff --git [^\n]* "?b\/([^\n]*?)"?\n/.exec(section)?.[1];
    if (file && (isCredentialFile(file) || section.length > room)) return `(left out here: ${file})\n`;
    room -= section.length;
    return section;
  });
  return sections.join("");
}

/** Has git diff the steps' two sides, in a git directory that lasts no longer and knows no attributes. */
async function diffSteps(id: string, steps: Step[], { objectFormat }: Format, flags: string[]): Promise<Buffer> {
  if (steps.length === 0) return Buffer.alloc(0);
  const root = jobPath(id, `diff-${randomId(6)}`);
  const store: Git = { root, env: { GIT_DIR: root, GIT_WORK_TREE: root } };
  try {
    const format =
      objectFormat === "sha1" ? "" : `repositoryformatversion = 1\n[extensions]\nobjectformat = ${objectFormat}\n`;
    const settings = ["ignorecase", "protectNTFS", "protectHFS", "quotePath"]
      .map((name) => `${name} = false\n`)
      .join("");
    writeAtomic(join(root, "config"), `[core]\n${settings}compression = 0\n${format}`);
    writeAtomic(join(root, "HEAD"), "ref: refs/heads/none\n");
    writeAtomic(join(root, "info", "attributes"), "* !diff\n");
    for (const name of ["refs", "objects"]) makeFolder(join(root, name));
    const [before, after] = await writeIndexes(store, steps);
    const tree = await gitText(before, ["write-tree"]);
    return await git(after, ["diff-index", "--cached", ...flags, tree, "--"]);
  } finally {
    remove(root);
  }
}

async function writeIndexes(store: Git, steps: Step[]): Promise<[before: Git, after: Git]> {
  const blobs = [...new Set(steps.flatMap(({ before, after }) => [before?.blob ?? [], after?.blob ?? []].flat()))];
  const input = blobs.map((blob) => `../blobs/${blob}\n`).join("");
  const ids = (await gitText(store, ["hash-object", "-w", "--no-filters", "--stdin-paths"], { input })).split("\n");
  const objects = new Map(blobs.map((blob, index) => [blob, ids[index]]));
  async function write(side: "before" | "after"): Promise<Git> {
    const place = { ...store, env: { ...store.env, GIT_INDEX_FILE: join(store.root, side) } };
    const entries = steps.flatMap(({ file, [side]: stored }) =>
      stored ? `${gitMode(stored.mode)} ${objects.get(stored.blob)}\t${file}` : [],
    );
    await git(place, ["update-index", "-z", "--index-info"], { input: joinNames(entries) });
    return place;
  }
  return Promise.all([write("before"), write("after")]);
}

function gitMode(mode: number): number {
  return isLink(mode) ? 120000 : mode & 0o100 ? 100755 : 100644;
}
