import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { onDisk, splitNames } from "../git/names.ts";
import { BlobReader } from "../git/reader.ts";
import { findRepository, git, gitLine, gitText, type Repository } from "../git/repository.ts";
import { attempt } from "../system/errors.ts";
import type { Checkout, ListedPath } from "./file-listing.ts";

// A snapshot leaves to git the files whose very bytes it can give back. Those are in HEAD, so `git gc` keeps them.

export interface CheckoutWithHead extends Checkout {
  /** Absent before the first commit. */
  head?: { commit: string; branch: string };
}

export interface Tracked extends CheckoutWithHead {
  /** Each path in the index, with its object if the file is as in HEAD. */
  objects: Map<string, string | undefined>;
  /** The paths whose attributes may make them differ from their objects. */
  converted: Set<string>;
  hasAutocrlf: boolean;
}

/** Up to here it costs little to check every size, which also catches a conversion that has since been turned off. */
const FEW_FILES = 2000;
const MAX_POINTER_BYTES = 1024;
const UNFILTERED = "!filter !ident !working-tree-encoding";

/** The index of a working tree, and of each submodule that is checked out in it. */
export async function trackedFiles(repository: Repository, prefix = ""): Promise<Tracked[]> {
  // All are asked now, since starting a program costs much more once the lists of files fill the memory.
  const [index, changed, converted, autocrlf = "false", head] = await Promise.all([
    git(repository, ["ls-files", "-z", "-s", "-v"]),
    uncommitted(repository),
    pathsExcept({ prefix, repository }, `${UNFILTERED} !text !eol !crlf`),
    gitLine(repository, ["config", "core.autocrlf"]),
    headOf(repository),
  ]);
  const objects: Tracked["objects"] = new Map();
  const found: Tracked[] = [{ prefix, repository, head, objects, converted, hasAutocrlf: autocrlf !== "false" }];
  // Without the file that points at its repository, a restored submodule would be a plain folder.
  if (prefix && statSync(join(repository.root, ".git")).isFile()) objects.set(`${prefix}.git`, undefined);
  for (const line of splitNames(index)) {
    // As in "H 100644 OBJECT 0\tNAME".
    const tab = line.indexOf("\t");
    const name = line.slice(tab + 1);
    // Git does not look at a file with any other tag, such as assume-unchanged.
    objects.set(prefix + name, line[0] === "H" && !changed.has(name) ? line.slice(9, tab - 2) : undefined);
    if (!line.startsWith("160000", 2)) continue;
    const inner = await findRepository(join(repository.root, name)).catch(() => undefined);
    if (inner?.root === join(repository.root, name)) found.push(...(await trackedFiles(inner, `${prefix}${name}/`)));
    else objects.delete(prefix + name);
  }
  return found;
}

export async function headOf(repository: Repository): Promise<CheckoutWithHead["head"]> {
  const [commit, branch = ""] =
    (await gitLine(repository, ["rev-parse", "HEAD", "--abbrev-ref", "HEAD"]))?.split("\n") ?? [];
  return commit ? { commit, branch } : undefined;
}

/** The tracked files that differ from HEAD. */
export async function uncommitted(repository: Repository): Promise<Set<string>> {
  const args = ["status", "--porcelain", "-z", "--untracked-files=no", "--no-renames", "--ignore-submodules=all"];
  return new Set(splitNames(await git(repository, args)).map((entry) => entry.slice(3)));
}

/** Sets `object` for each of a checkout's files from which `workingBytes` will get the same bytes. */
export async function leaveToGit(checkout: Tracked, files: ListedPath[]): Promise<void> {
  const { prefix, repository, objects, converted, hasAutocrlf } = checkout;
  const clean = files.filter(({ name }) => objects.get(name));
  const filtered = converted.size > 0 ? await pathsExcept(checkout, UNFILTERED) : converted;
  const doubtful = clean.filter(({ name }) => clean.length <= FEW_FILES || hasAutocrlf || converted.has(name));
  for (const file of clean) file.object = objects.get(file.name);
  if (doubtful.length === 0) return;

  const input = doubtful.map(({ object }) => `${object}\n`).join("");
  const sizes = (await gitText(repository, ["cat-file", "--buffer", "--batch-check=%(objectsize)"], { input })).split(
    "\n",
  );
  const pointers: ListedPath[] = [];
  for (const [index, file] of doubtful.entries()) {
    const size = Number(sizes[index]);
    const path = onDisk(repository.root, file.name.slice(prefix.length));
    // Converting line ends always changes the size. A filter need not.
    if (filtered.has(file.name) && size <= MAX_POINTER_BYTES) pointers.push(file);
    else if (filtered.has(file.name) || (size !== file.size && sizeWithoutCrlf(path) !== size)) file.object = undefined;
  }
  if (pointers.length === 0) return;
  const blobs = new BlobReader(repository);
  await blobs
    .each(
      pointers.map(({ object }) => object as string),
      MAX_POINTER_BYTES,
      (blob, index) => {
        const file = pointers[index] as ListedPath;
        if (attempt(() => statSync(lfsObject(repository, blob?.bytes)).size) !== file.size) file.object = undefined;
      },
    )
    .finally(() => blobs.close());
}

/** A file of this size as it was in the working tree: its object itself, its content in LFS, or the text with CRLF. */
export function workingBytes(repository: Repository, object: Buffer, size: number): Buffer {
  if (object.length === size) return object;
  const converted =
    attempt(() => readFileSync(lfsObject(repository, object))) ??
    Buffer.from(object.toString("latin1").replace(/\r?\n/g, "\r\n"), "latin1");
  return converted.length === size ? converted : object;
}

async function pathsExcept({ prefix, repository }: Checkout, attributes: string): Promise<Set<string>> {
  const names = splitNames(await git(repository, ["ls-files", "-z", "--", `:(exclude,attr:${attributes})`]));
  return new Set(names.map((name) => prefix + name));
}

/** Undefined unless every line ends in CRLF. */
function sizeWithoutCrlf(path: Buffer): number | undefined {
  const text = attempt(() => readFileSync(path, "latin1"));
  return text === undefined || /(?<!\r)\n|\r\r\n/.test(text) ? undefined : text.replaceAll("\r\n", "\n").length;
}

/** Empty for what is no pointer of Git LFS. */
function lfsObject({ commonDir }: Repository, pointer?: Buffer): string {
  const id = /^version \S+\noid sha256:([0-9a-f]{64})\n/.exec(
    pointer?.toString("latin1", 0, MAX_POINTER_BYTES) ?? "",
  )?.[1];
  return id ? join(commonDir, "lfs", "objects", id.slice(0, 2), id.slice(2, 4), id) : "";
}
