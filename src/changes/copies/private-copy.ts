import { existsSync, lstatSync, readFileSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import { isBinaryFile, isLargeData } from "../../git/file-kinds.ts";
import { onDisk, splitNames } from "../../git/names.ts";
import { findRepository, git, gitLine, type Repository, tryGit } from "../../git/repository.ts";
import { MAX_FILE_BYTES } from "../../git/snapshot.ts";
import { findCommit } from "../../git/target.ts";
import { attempt, refusal } from "../../system/errors.ts";
import { isWithin, realPath, statePath } from "../../system/files/paths.ts";
import { makeFolder, remove, writeAtomic } from "../../system/files/storage.ts";
import { changeSetsOf } from "../apply-undo.ts";
import { unapplied } from "../change-record.ts";
import { writeEdit } from "../file-edits.ts";
import { planMerge } from "../merge.ts";
import { copyFiles } from "./copy-files.ts";
import { copyEnvironment } from "./environment.ts";
import { copyGitFolder, submodulesOf } from "./git-folder.ts";
import { copyIgnored, unignoredPackages } from "./ignored-files.ts";
import { obstaclesIn, refuseUnrunnable } from "./obstacles.ts";
import { type Move, relocate } from "./relocate.ts";

export interface Copy {
  repository: Repository;
  /** The variables that must differ in the copy. */
  env: Record<string, string>;
  /** Why the project may not run in it. */
  notes: string[];
  /** Its git folders, those of submodules included. */
  guarded: string[];
}

/** The reviewed version, from which a private copy can be made. */
export interface ReviewedVersion {
  tree: string;
  /** An object folder that holds the tree, or borrows it from the repository. */
  objects: string;
  /** The commit that it is, or that it builds on. */
  head?: string;
}

export interface CopyOptions {
  /** Jobs whose unapplied changes are merged in. */
  seeds?: string[];
  /** The files to have instead of the present ones. Packages and build output are still the source's. */
  version?: ReviewedVersion;
  /** A command that is to run in the copy, which is refused if it cannot. */
  check?: string;
  /** Leaves out all that is ignored, for a copy in which nothing runs. */
  filesOnly?: boolean;
}

/** What the copies of a repository and of those inside it add up to. */
interface Tally {
  guarded: string[];
  leftOut: string[];
  /** The links and the ignored files and folders, which may point at the source. */
  copied: Move[];
}

const ORIGIN = "tandem-origin";

/** A private copy of the source's files as they are now, in which the project runs its own code. */
export async function makeCopy(source: Repository, folder: string, options: CopyOptions = {}): Promise<Copy> {
  const { seeds = [], check, filesOnly } = options;
  const root = realPath(makeFolder(folder));
  const tally: Tally = { guarded: [], leftOut: [], copied: [] };
  const repository = await copyRepository(source, root, options, tally);
  const tree = { from: source.root, to: root };
  const linkedPackages = tally.copied.filter(({ from }) => !isWithin(source.root, from));
  await relocate(tally.copied, [...linkedPackages, tree]);
  // The variables speak of the user's tree, even when the source is a copy of it.
  const origin = attempt(() => readFileSync(join(source.env.GIT_DIR as string, ORIGIN), "utf8")) ?? source.root;
  writeAtomic(join(root, ".git", ORIGIN), origin);
  const env = filesOnly ? {} : await copyEnvironment({ from: origin, to: root });

  const plan = await planMerge(root, changeSetsOf(unapplied(seeds)), join(root, ".git", "merge"));
  if (plan.conflicts.length > 0) {
    throw refusal(
      `The changes of ${seeds.join(", ")} cannot be merged: they conflict in ${plan.conflicts.join(", ")}.`,
    );
  }
  writeEdit(root, plan);
  if (check) refuseUnrunnable(check, tree);
  return { repository, env, notes: filesOnly ? [] : obstaclesIn(tree, tally.leftOut), guarded: tally.guarded };
}

async function copyRepository(
  source: Repository,
  root: string,
  options: CopyOptions,
  tally: Tally,
): Promise<Repository> {
  const { version } = options;
  // The index is copied before the files, so that it cannot vouch for an edit that the copy has missed.
  const copy = await copyGitFolder(source, root, version ? [version.objects] : []);
  const [listed, submodules, head] = await Promise.all([
    git(source, ["ls-files", "--cached", "--others", "--exclude-standard", "-z"]),
    submodulesOf(source),
    version?.head ?? findCommit(source, "HEAD"),
  ]);
  tally.guarded.push(join(root, ".git"));
  if (head) writeAtomic(join(root, ".git", "HEAD"), `${head}\n`);
  // A repository of dotfiles may have Tandem's own folder inside it.
  const state = `${relative(source.root, realPath(statePath())).replaceAll("\\", "/")}/`;
  const names = [...new Set(splitNames(listed))].filter((name) => !name.startsWith(state));
  const links = await copyFiles(source.root, root, names);
  if (version) await checkOut(source, copy, { ...version, head });

  for (const name of [...submodules, ...names.flatMap((name) => (name.endsWith("/") ? [name.slice(0, -1)] : []))]) {
    const [from, to] = [join(source.root, name), join(root, name)];
    const inner = existsSync(join(from, ".git")) ? await findRepository(from).catch(() => undefined) : undefined;
    if (inner?.root !== from || inner.commonDir === source.commonDir || realPath(to) !== to) continue;
    const entry = version && (await gitLine(copy, ["ls-tree", version.tree, "--", `:(literal)${name}`]));
    const [, type, id = ""] = entry?.split(/\s/) ?? [];
    if (version && (type === "blob" || (!type && submodules.includes(name)))) continue;
    if (type === "commit" && !(await findCommit(inner, id))) {
      throw refusal(
        `The submodule ${name} lacks commit ${id.slice(0, 12)}, which this version needs. Run \`git fetch\` in it.`,
      );
    }
    remove(to);
    const own = version && type ? { ...version, tree: id, head: type === "commit" ? id : undefined } : undefined;
    await copyRepository(inner, makeFolder(to), { ...options, version: own }, tally);
  }
  if (options.filesOnly) return copy;
  const { copied, leftOut } = await copyIgnored(source, root);
  tally.copied.push(...copied, ...(await unignoredPackages(source.root, root, names, links)));
  tally.copied.push(...links.map((name) => ({ from: join(source.root, name), to: join(root, name) })));
  tally.leftOut.push(...leftOut);
  return copy;
}

/** Only the files that differ are written, so build output stays fresh for the rest. */
async function checkOut(source: Repository, copy: Repository, { tree, objects, head }: ReviewedVersion): Promise<void> {
  // A partial clone fetches what it lacks for a diff. The copy has no remote to ask.
  const reader = {
    root: source.root,
    env: { ...source.env, GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(objects) },
  };
  await tryGit(reader, ["diff", "--shortstat", "--no-renames", "--ignore-submodules", "HEAD", tree, "--"]);
  const untracked = splitNames(await git(copy, ["ls-files", "--others", "-z"]));
  for (const name of untracked) {
    const path = onDisk(copy.root, name);
    const stats = lstatSync(path);
    // A snapshot leaves these out, so their absence from the tree says nothing.
    const stays =
      stats.isFile() && (stats.size > MAX_FILE_BYTES || isLargeData(name, stats.size) || isBinaryFile(path));
    if (!stays) rmSync(path);
  }
  const offline = { root: copy.root, env: { ...copy.env, GIT_LFS_SKIP_DOWNLOAD_ERRORS: "1" } };
  await git(offline, ["read-tree", "--reset", "-u", "--no-recurse-submodules", tree]);
  await git(copy, ["read-tree", ...(head ? ["--reset", head] : ["--empty"])]);
}
