import {
  chmodSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { foldersOf, nameFromLatin1, onDisk } from "../git/names.ts";
import { attempt, hasCode } from "../system/errors.ts";
import { rename } from "../system/files/storage.ts";
import { folded } from "./file-names.ts";

/** A file with its bytes, or a link with its target. Null where there is neither. */
export type Entry = { mode: number; content: Buffer } | null;

export interface Edit {
  /** What each file is to become. */
  files: Map<string, Entry>;
  makeFolders: string[];
  removeFolders: string[];
  /** Made only where there is something to move, and nothing in its place. */
  moves?: [from: string, to: string][];
}

export function isLink(mode: number): boolean {
  return (mode & constants.S_IFMT) === constants.S_IFLNK;
}

export function isSame(a: Entry, b: Entry): boolean {
  return a && b ? a.mode === b.mode && a.content.equals(b.content) : a === b;
}

export function readEntry(root: string, file: string): Entry {
  const path = onDisk(root, file);
  const stats = nonFolderAbove(root, file) ? undefined : attempt(() => lstatSync(path));
  try {
    if (stats?.isSymbolicLink()) return { mode: stats.mode, content: readlinkSync(path, "buffer") };
    return stats?.isFile() ? { mode: stats.mode, content: readFileSync(path) } : null;
  } catch (error) {
    // Such as a database's journal, which comes and goes.
    if (hasCode(error, "ENOENT")) return null;
    throw error;
  }
}

/** Of names that the file system takes for one file, as after a rename that changes only case, one alone has it. */
export function readEntries(root: string, files: string[]): Map<string, Entry> {
  const twins = new Map<string, string[]>();
  for (const file of new Set(files)) twins.set(folded(file), [...(twins.get(folded(file)) ?? []), file]);
  return new Map(
    [...twins.values()].flatMap((names) => {
      const spelled = names.length > 1 ? names.filter((name) => isSpelled(root, name)) : [];
      return names.map((name) => [name, spelled.length > 0 && !spelled.includes(name) ? null : readEntry(root, name)]);
    }),
  );
}

/** Files that the edit does not remove and that stand in its way: where it needs a folder, or inside what it makes a file. */
export function obstacles(root: string, { files }: Edit): string[] {
  const inTheWay = [...files].flatMap(([file, entry]) => {
    if (!entry) return [];
    const above = nonFolderAbove(root, file);
    return above ? [above] : filesUnder(root, file);
  });
  return [...new Set(inTheWay)].filter((file) => files.get(file) !== null);
}

/** Each file changes in one rename, and a second run finishes an interrupted one. */
export function writeEdit(root: string, { files, makeFolders, removeFolders, moves = [] }: Edit): void {
  const draftOf = (file: string): Buffer => onDisk(root, join(dirname(file), ".tandem-draft"));
  const reachable = (path: string): boolean => !nonFolderAbove(root, path);
  for (const [file, entry] of files) {
    if (!reachable(file)) continue;
    rmSync(draftOf(file), { force: true });
    if (!entry && !isFolder(root, file)) rmSync(onDisk(root, file), { force: true });
  }
  for (const [from, to] of possibleMoves(root, moves).filter((paths) => paths.every(reachable))) {
    mkdirSync(onDisk(root, dirname(to)), { recursive: true });
    rename(onDisk(root, from), onDisk(root, to));
  }
  for (const folder of removeFolders.filter(reachable).sort().reverse()) attempt(() => rmdirSync(onDisk(root, folder)));
  // Where case is ignored, a folder that still holds other files would keep the old spelling.
  const removed = new Map(removeFolders.map((folder) => [folded(folder), folder]));
  for (const folder of makeFolders.filter(reachable)) {
    const old = removed.get(folded(folder));
    if (old && isFolder(root, folder) && !isSpelled(root, folder)) rename(onDisk(root, old), onDisk(root, folder));
  }
  for (const [file, entry] of files) {
    if (!entry || isSame(readEntry(root, file), entry)) continue;
    const [path, draft] = [onDisk(root, file), draftOf(file)];
    mkdirSync(onDisk(root, dirname(file)), { recursive: true });
    if (isFolder(root, file)) removeEmpty(root, file);
    if (isLink(entry.mode)) {
      symlinkSync(entry.content, draft);
    } else {
      writeFileSync(draft, entry.content, { mode: 0o600, flush: true });
      chmodSync(draft, entry.mode & 0o7777);
    }
    rename(draft, path);
  }
  for (const folder of makeFolders.filter(reachable)) {
    attempt(() => mkdirSync(onDisk(root, folder), { recursive: true }));
  }
}

export function possibleMoves(root: string, moves: Edit["moves"] = []): [from: string, to: string][] {
  return moves.filter(([from, to]) => existsSync(onDisk(root, from)) && !existsSync(onDisk(root, to)));
}

/** The paths in a folder. The working tree's own is "". */
export function childrenOf(root: string, folder: string): string[] {
  const names = attempt(() => readdirSync(onDisk(root, folder), { encoding: "latin1" })) ?? [];
  return names.map((name) => (folder && `${folder}/`) + nameFromLatin1(name));
}

/** Nothing is read or written through a link, which could lead out of the working tree. */
function nonFolderAbove(root: string, file: string): string | undefined {
  return foldersOf(file).find((folder) => attempt(() => !lstatSync(onDisk(root, folder)).isDirectory()));
}

function isFolder(root: string, file: string): boolean {
  return attempt(() => lstatSync(onDisk(root, file)).isDirectory()) ?? false;
}

/** Whether a path is on disk in this very case and Unicode form. */
function isSpelled(root: string, path: string): boolean {
  return [...foldersOf(path), path].every((part, index, all) => childrenOf(root, all[index - 1] ?? "").includes(part));
}

function filesUnder(root: string, folder: string): string[] {
  if (!isFolder(root, folder)) return [];
  const children = childrenOf(root, folder).filter((name) => !name.endsWith("/.tandem-draft"));
  return children.flatMap((name) => (isFolder(root, name) ? filesUnder(root, name) : [name]));
}

function removeEmpty(root: string, folder: string): void {
  for (const name of childrenOf(root, folder)) removeEmpty(root, name);
  rmdirSync(onDisk(root, folder));
}
