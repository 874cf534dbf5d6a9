import { isUtf8 } from "node:buffer";
import {
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  symlinkSync,
  unlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { attempt } from "../../system/errors.ts";
import { isWithin, realPath } from "../../system/files/paths.ts";
import { pause } from "../../system/time.ts";

/** A folder, and where its copy is. */
export interface Move {
  from: string;
  to: string;
}

/** The files in which installers record where a project and its packages are. */
export const EDITABLE_INSTALL = /\.(pth|egg-link)$|^_.*editable.*\.py$/;
const RECORDS_PATHS = /^(pyvenv\.cfg|direct_url\.json|\.modules\.yaml|\.pnpm-workspace-state.*|package_config\.json)$/;
const SCRIPT_FOLDERS = [".bin", "bin", "Scripts"];
const MAX_TEXT_BYTES = 4_000_000;

/** Points copied links and text files at the copy, and the links, scripts and editable installs in copied packages. */
export async function relocate(copied: Move[], moves: Move[]): Promise<void> {
  const queue: Move[] = [];
  for (const [index, move] of copied.entries()) {
    if (index % 200 === 0) await pause();
    const stats = attempt(() => lstatSync(move.to));
    if (stats?.isSymbolicLink()) relink(move, moves);
    else if (stats?.isDirectory()) queue.push(move);
    else if (stats) rewrite(move.to, moves);
  }
  for (const [index, { from, to }] of queue.entries()) {
    if (index % 200 === 0) await pause();
    const holdsScripts = SCRIPT_FOLDERS.includes(basename(to));
    for (const entry of attempt(() => readdirSync(to, { withFileTypes: true })) ?? []) {
      const { name } = entry;
      if (entry.isDirectory()) queue.push({ from: from + sep + name, to: to + sep + name });
      else if (entry.isSymbolicLink()) relink({ from: join(from, name), to: join(to, name) }, moves);
      else if (holdsScripts || EDITABLE_INSTALL.test(name) || RECORDS_PATHS.test(name)) rewrite(join(to, name), moves);
    }
  }
}

/** Where a path is in the copy. It may have been written through a link, as under a home folder that is one. */
export function movedPath(path: string, moves: Move[]): string {
  for (const spelling of [path, join(realPath(dirname(path)), basename(path)), realPath(path)]) {
    const move = moves.find(({ from }) => isWithin(from, spelling));
    if (move) return join(move.to, relative(move.from, spelling));
  }
  return path;
}

/** Replaces whole folder names only: the copy of `/a/shop` is not that of `/a/shop-2` or `/b/a/shop`. */
export function movedText(text: string, moves: Move[]): string {
  const spellings = (path: string): string[] => [pathToFileURL(path).href, path, JSON.stringify(path).slice(1, -1)];
  const pairs = moves.flatMap(({ from, to }) =>
    spellings(from).map((old, index) => [old, spellings(to)[index] as string] as const),
  );
  const pattern = pairs.map(([old]) => old.replace(/[^\w/]/g, "\\$&")).join("|");
  return text.replace(
    new RegExp(`(?<![\\w.~}])(?:${pattern})(?![\\w.+@-])`, "g"),
    (old) => pairs.find((pair) => pair[0] === old)?.[1] ?? old,
  );
}

/** For a `.pth` file, whose lines are folders or code. */
export function movedSearchPaths(text: string, moves: Move[]): string {
  return text.replace(/.+/g, (line) => (isAbsolute(line) ? movedPath(line, moves) : movedText(line, moves)));
}

function relink({ from, to }: Move, moves: Move[]): void {
  const text = readlinkSync(to);
  const stays = !isAbsolute(text) && moves.some((move) => isWithin(move.to, resolve(dirname(to), text)));
  const target = stays ? text : movedPath(resolve(dirname(from), text), moves);
  if (target === text) return;
  unlinkSync(to);
  symlinkSync(target, to, "junction");
}

function rewrite(path: string, moves: Move[]): void {
  const stats = lstatSync(path);
  const content = stats.isFile() && stats.size < MAX_TEXT_BYTES ? attempt(() => readFileSync(path)) : undefined;
  if (!content || content.includes(0) || !isUtf8(content)) return;
  const text = content.toString();
  let moved = path.endsWith(".pth") ? movedSearchPaths(text, moves) : movedText(text, moves);
  if (moved === text) return;
  // A shebang has no room for a space. This one is a shell script that Python reads as a string.
  const python = /^#!(\/.* .*\/python[\d.]*)\n/;
  moved = moved.replace(python, (line, program) =>
    existsSync(program) ? `#!/bin/sh\n'''exec' "${program}" "$0" "$@"\n' '''\n` : line,
  );
  // The file may be read-only.
  unlinkSync(path);
  writeFileSync(path, moved, { mode: stats.mode });
  // Old build output must not look new. Python, though, tells by the date that it must compile a module again.
  if (!path.endsWith(".py")) utimesSync(path, stats.atime, stats.mtime);
}
