import { existsSync, lstatSync, readdirSync } from "node:fs";
import { relative } from "node:path";
import { nameOf, onDisk, splitNames } from "../git/names.ts";
import { git, type Repository } from "../git/repository.ts";
import { isReadable } from "../git/snapshot.ts";
import { attempt } from "../system/errors.ts";
import { realPath, statePath } from "../system/files/paths.ts";

/** What is in a working tree at one moment. */
export interface FileListing {
  /** Each file and link, with its whole mode. */
  files: [name: string, mode: number][];
  folders: string[];
  /** Ignored paths, nested repositories and what cannot be read. */
  uncovered: string[];
}

/**
 * With `earlier`, each path stays on the side it was on. Otherwise an edit to `.gitignore` would make the user's
 * ignored files look like the worker's new ones, and undo would delete them.
 */
export async function listFiles(
  repository: Repository,
  earlier?: FileListing,
  ignoresNothing = false,
): Promise<FileListing> {
  const status = await git(repository, [
    "status",
    "--porcelain",
    "-z",
    "--ignored=matching",
    "--untracked-files=all",
    "--no-renames",
    "--ignore-submodules=all",
  ]);
  const ignored = splitNames(status).flatMap((entry) =>
    entry.startsWith("!!") ? [entry.slice(3).replace(/\/$/, "")] : [],
  );
  const left = new Set([...(ignoresNothing ? [] : ignored), ...(earlier?.uncovered ?? [])]);
  // A repository of dotfiles may have Tandem's own folder inside it.
  left.add(relative(repository.root, realPath(statePath())).replaceAll("\\", "/"));
  const known = new Set([...(earlier?.folders ?? []), ...(earlier?.files.map(([name]) => name) ?? [])]);
  const found: FileListing = { files: [], folders: [], uncovered: [] };
  const at = (name: string): Buffer => onDisk(repository.root, name);

  function visit(folder: string): void {
    for (const entry of attempt(() => readdirSync(at(folder), { encoding: "buffer" })) ?? []) {
      const name = folder + nameOf(entry);
      const stats = entry.toString() === ".git" ? undefined : attempt(() => lstatSync(at(name)));
      if (!stats) continue;
      const isLeftOut = !known.has(name) && (left.has(name) || (stats.isDirectory() && existsSync(at(`${name}/.git`))));
      if (isLeftOut || !(stats.isSymbolicLink() || isReadable(at(name)))) found.uncovered.push(name);
      else if (stats.isFile() || stats.isSymbolicLink()) found.files.push([name, stats.mode]);
      else if (stats.isDirectory()) {
        found.folders.push(name);
        visit(`${name}/`);
      }
    }
  }
  visit("");
  return found;
}
