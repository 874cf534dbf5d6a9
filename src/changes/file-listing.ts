import { constants, existsSync, lstatSync, type Stats } from "node:fs";
import { relative } from "node:path";
import { joinNames, onDisk, splitNames } from "../git/names.ts";
import { type Repository, tryGit } from "../git/repository.ts";
import { isReadable } from "../git/snapshot.ts";
import { attempt } from "../system/errors.ts";
import { realPath, statePath } from "../system/files/paths.ts";
import { childrenOf } from "./file-edits.ts";

/** A file, link or folder, with enough to tell without reading it whether it has changed. */
export interface ListedPath extends Pick<Stats, "mode" | "size" | "ino" | "mtimeMs" | "ctimeMs"> {
  name: string;
  ignored?: boolean;
  /** The git object that has its content. */
  object?: string;
}

/** What is in a working tree at one moment. Nothing inside an unwatched folder is listed. */
export interface FileListing {
  watched: ListedPath[];
  unwatched: ListedPath[];
}

/** A working tree or one of its submodules. */
export interface Checkout {
  /** Empty for the working tree itself. Otherwise its path, with a slash at the end. */
  prefix: string;
  repository: Repository;
}

export interface ListingRules {
  /** Paths that are watched whatever git's rules say. */
  known: Pick<Set<string>, "has">;
  /** An earlier listing. Its entries stand for the paths that are untouched, which saves making them again. */
  earlier?: Map<string, ListedPath>;
  /** Decides for each other path. */
  watches(path: ListedPath, stats: Stats): boolean;
}

/** Node cannot read a larger file. */
const MAX_BYTES = 2 ** 31 - 1;
const USER = process.getuid?.();

/** Reads no file. It goes level by level, so that git is asked once a level which of the unknown paths it ignores. */
export async function listFiles(
  checkouts: Checkout[],
  { known, earlier, watches }: ListingRules,
): Promise<FileListing> {
  const { root } = (checkouts[0] as Checkout).repository;
  // A repository of dotfiles may have Tandem's own folder inside it.
  const own = relative(root, realPath(statePath())).replaceAll("\\", "/");
  const listing: FileListing = { watched: [], unwatched: [] };
  for (let folders = [""]; folders.length > 0; ) {
    const names = folders
      .flatMap((folder) => childrenOf(root, folder))
      .filter((name) => name !== own && (!/(^|\/)\.git$/.test(name) || known.has(name)));
    const unknown = new Set(names.filter((name) => !known.has(name)));
    const ignored = await ignoredAmong(checkouts, [...unknown]);
    folders = [];
    for (const name of names) {
      // A buffer for every name would double the cost.
      const stats = attempt(() => lstatSync(/^[ -~]*$/.test(name) ? `${root}/${name}` : onDisk(root, name)));
      if (!stats?.isFile() && !stats?.isDirectory() && !stats?.isSymbolicLink()) continue;
      const { mode, size, ino, mtimeMs, ctimeMs } = stats;
      const old = earlier?.get(name);
      const path: ListedPath =
        old && isUntouched(old, stats)
          ? old
          : { name, mode, size, ino, mtimeMs, ctimeMs, ignored: ignored.has(name) || undefined, object: undefined };
      const canRead =
        stats.isSymbolicLink() || (size <= MAX_BYTES && (isOwnAndReadable(stats) || isReadable(onDisk(root, name))));
      const isWatched =
        canRead && (!unknown.has(name) || (watches(path, stats) && !existsSync(onDisk(root, `${name}/.git`))));
      listing[isWatched ? "watched" : "unwatched"].push(path);
      if (isWatched && stats.isDirectory()) folders.push(name);
    }
  }
  return listing;
}

export function isUntouched(path: ListedPath, other?: Omit<ListedPath, "name">): boolean {
  return (
    path.ctimeMs === other?.ctimeMs &&
    path.mtimeMs === other.mtimeMs &&
    path.ino === other.ino &&
    path.size === other.size &&
    path.mode === other.mode
  );
}

export function isFolder({ mode }: ListedPath): boolean {
  return (mode & constants.S_IFMT) === constants.S_IFDIR;
}

/** A submodule comes after the checkout that holds it. */
export function checkoutOf<T extends Checkout>(checkouts: T[], name: string): T {
  return checkouts.findLast(({ prefix }) => name.startsWith(prefix)) as T;
}

/** Saves a system call for nearly every file. */
function isOwnAndReadable({ uid, mode }: Stats): boolean {
  return uid === USER && (mode & 0o400) !== 0;
}

async function ignoredAmong(checkouts: Checkout[], names: string[]): Promise<Set<string>> {
  const ignored = new Set<string>();
  for (const checkout of checkouts) {
    const own = names.filter((name) => checkoutOf(checkouts, name) === checkout);
    if (own.length === 0) continue;
    // On macOS, git composes a name's accents before it tries the rules. The "./" keeps a colon from being magic.
    const forms = (name: string): string[] =>
      [name, name.normalize()].map(
        (form) =>
          `./${form
            .split("/")
            .slice(checkout.prefix.split("/").length - 1)
            .join("/")}`,
      );
    const input = joinNames([...new Set(own.flatMap(forms))]);
    const { stdout } = await tryGit(checkout.repository, ["check-ignore", "--no-index", "-z", "--stdin"], { input });
    const matches = new Set(splitNames(stdout));
    for (const name of own) if (forms(name).some((form) => matches.has(form))) ignored.add(name);
  }
  return ignored;
}
