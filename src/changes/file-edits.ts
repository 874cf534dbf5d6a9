import {
  chmodSync,
  constants,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { foldersOf, nameOf, onDisk } from "../git/names.ts";
import { attempt } from "../system/errors.ts";

/** A file with its bytes, or a link with its target. Null where there is neither. */
export type Entry = { mode: number; content: Buffer } | null;

export interface Edit {
  /** What each file is to become. */
  files: Map<string, Entry>;
  makeFolders: string[];
  removeFolders: string[];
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
  if (stats?.isSymbolicLink()) return { mode: stats.mode, content: readlinkSync(path, "buffer") };
  return stats?.isFile() ? { mode: stats.mode, content: readFileSync(path) } : null;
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
export function writeEdit(root: string, { files, makeFolders, removeFolders }: Edit): void {
  const draftOf = (file: string): Buffer => onDisk(root, join(dirname(file), ".tandem-draft"));
  for (const [file, entry] of files) {
    if (nonFolderAbove(root, file)) continue;
    rmSync(draftOf(file), { force: true });
    if (!entry && !isFolder(root, file)) rmSync(onDisk(root, file), { force: true });
  }
  const reachable = (folder: string): boolean => !nonFolderAbove(root, folder);
  for (const folder of removeFolders.filter(reachable).sort().reverse()) attempt(() => rmdirSync(onDisk(root, folder)));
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
    renameSync(draft, path);
  }
  for (const folder of makeFolders.filter(reachable)) {
    attempt(() => mkdirSync(onDisk(root, folder), { recursive: true }));
  }
}

/** Nothing is read or written through a link, which could lead out of the working tree. */
function nonFolderAbove(root: string, file: string): string | undefined {
  return foldersOf(file).find((folder) => attempt(() => !lstatSync(onDisk(root, folder)).isDirectory()));
}

function isFolder(root: string, file: string): boolean {
  return attempt(() => lstatSync(onDisk(root, file)).isDirectory()) ?? false;
}

function childrenOf(root: string, folder: string): string[] {
  return readdirSync(onDisk(root, folder), { encoding: "buffer" }).map((name) => `${folder}/${nameOf(name)}`);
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
