import { existsSync, lstatSync, statSync, unlinkSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { basename, join } from "node:path";
import { foldersOf, splitNames } from "../../git/names.ts";
import { git, type Repository } from "../../git/repository.ts";
import { attempt } from "../../system/errors.ts";
import { isWithin, realPath, statePath } from "../../system/files/paths.ts";
import { writeAtomic } from "../../system/files/storage.ts";
import { readUserFile } from "../../system/parsing/user-files.ts";
import { isCredentialFile } from "../../system/text/secrets.ts";
import { copyFiles, copyFolder } from "./copy-files.ts";
import type { Move } from "./relocate.ts";

const PACKAGES =
  /(^|\/)(node_modules(\/.*)?|bower_components|vendor|Pods|deps|__pypackages__|\.pixi|\.bundle|\.dart_tool|\.yarn(\/(cache|unplugged))?)$/;
const BUILD_OUTPUT =
  /^(dist|_?build|\.build|out|target|lib|bin|obj|gen|generated|\.next|\.nuxt|\.svelte-kit)$|\.(so|node|wasm)$/;
/** What no test needs, or tools make again with the paths of the tree that they are in. */
const DISPOSABLE =
  /^(__pycache__|\.\w+_cache|\.cache|\.tox|\.nox|\.turbo|\.gradle|\.DS_Store|\.idea|\.claude|\.codex)$|\.(log|pyc)$/;
/** A repository or worktree, or a build that would go on compiling the user's sources. */
const TIED_TO_ITS_PLACE = [".git", "CMakeCache.txt", "meson-info"];

const MAX_BYTES = { build: 1e9, other: 20e6, allOthers: 100e6 };
/** What a file costs to copy, however small it is. */
const MIN_FILE_BYTES = 10_000;

/** Copies the ignored files that a project runs with. `leftOut` has the paths that might be missed. */
export async function copyIgnored(source: Repository, root: string): Promise<{ copied: Move[]; leftOut: string[] }> {
  const list = async (...args: string[]): Promise<string[]> =>
    splitNames(await git(source, ["ls-files", "--others", "--ignored", "-z", ...args])).map((name) =>
      name.replace(/\/$/, ""),
    );
  const [given, includes] = [join(source.root, ".worktreeinclude"), join(root, ".git", "worktreeinclude")];
  // Git would find no patterns in a file that was saved as UTF-16.
  if (existsSync(given)) writeAtomic(includes, readUserFile(given));
  const [ignored, named] = await Promise.all([
    list("--directory", "--exclude-standard"),
    existsSync(includes) ? list(`--exclude-from=${includes}`) : [],
  ]);
  const state = realPath(statePath());
  const isOwn = (name: string): boolean => !isWithin(state, source.root) && isWithin(state, join(source.root, name));
  const leftOut: string[] = [];
  const packages: Move[] = [];
  const others: string[][] = [];
  const moveOf = (name: string): Move => ({ from: join(source.root, name), to: join(root, name) });
  let room = MAX_BYTES.allOthers;

  /** Sorts what is under a name into packages and other files, until those have used up the room. */
  async function gather(name: string, found: { files: string[]; packages: string[]; room: number }): Promise<void> {
    const path = join(source.root, name);
    const stats = attempt(() => lstatSync(path));
    if (!stats || DISPOSABLE.test(basename(name)) || isOwn(name)) return;
    const isFolder = stats.isDirectory() || (stats.isSymbolicLink() && attempt(() => statSync(path).isDirectory()));
    const has = (child: string): boolean => existsSync(join(path, child));
    if (isFolder && holdsPackages(source.root, name)) found.packages.push(name);
    else if (isCredentialFile(name) || /^\.?secrets?$/.test(name)) leftOut.push(name);
    else if (!stats.isDirectory()) {
      found.files.push(name);
      found.room -= Math.max(stats.size, MIN_FILE_BYTES);
    } else if (TIED_TO_ITS_PLACE.some(has)) leftOut.push(name);
    else {
      for (const child of await readdir(path).catch(() => [])) {
        if (found.room >= 0) await gather(`${name}/${child}`, found);
      }
    }
  }

  // Git also lists what is inside a folder that holds only ignored files.
  const isIgnored = new Set(ignored);
  const isInIgnored = (name: string): boolean => foldersOf(name).some((folder) => isIgnored.has(folder));
  for (const name of ignored.filter((candidate) => !isInIgnored(candidate))) {
    const isBuild = BUILD_OUTPUT.test(basename(name));
    const limit = isBuild ? MAX_BYTES.build : Math.min(MAX_BYTES.other, room);
    const found = { files: [], packages: [] as string[], room: limit };
    await gather(name, found);
    for (const folder of found.packages) {
      // Packages that are a link to another checkout's are copied too, or the copy would write to those.
      const [from, to] = [realPath(join(source.root, folder)), join(root, folder)];
      if (existsSync(to) || realPath(to) !== to) continue;
      await copyFolder(from, to);
      packages.push({ from, to });
    }
    if (found.room < 0) leftOut.push(name);
    else others.push(found.files);
    if (!isBuild && found.room >= 0) room -= limit - found.room;
  }
  const wanted = named.filter((name) => !isOwn(name) && (isIgnored.has(name) || isInIgnored(name)));
  const files = [...new Set([...others.flat(), ...wanted])].filter((name) => !existsSync(join(root, name)));
  await copyFiles(source.root, root, files);
  const copied = [...packages, ...files.map(moveOf)];
  return { copied, leftOut: leftOut.map(moveOf).flatMap(({ from, to }) => (existsSync(to) ? [] : [from])) };
}

/**
 * Packages that no rule ignores, and so were copied with the project's files: Python before 3.13 writes no `.gitignore`
 * into an environment, and `node_modules/` does not match a link. A link out of the tree is replaced by a copy.
 */
export async function unignoredPackages(
  source: string,
  root: string,
  names: string[],
  links: string[],
): Promise<Move[]> {
  const folders = new Set(
    names.flatMap(
      (name) => /^(.+)\/pyvenv\.cfg$|^((?:.*?\/)??node_modules)\//.exec(name)?.slice(1).filter(Boolean) ?? [],
    ),
  );
  const moves = [...folders].map((name) => ({ from: join(source, name), to: join(root, name) }));
  for (const name of links.filter((link) => holdsPackages(source, link))) {
    const [from, to] = [realPath(join(source, name)), join(root, name)];
    if (isWithin(source, from) || !attempt(() => statSync(from).isDirectory() && lstatSync(to).isSymbolicLink()))
      continue;
    unlinkSync(to);
    await copyFolder(from, to);
    moves.push({ from, to });
  }
  return moves;
}

function holdsPackages(root: string, name: string): boolean {
  return PACKAGES.test(name) || ["pyvenv.cfg", "conda-meta"].some((child) => existsSync(join(root, name, child)));
}
