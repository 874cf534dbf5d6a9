import { cpSync, existsSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { nameFromLatin1, splitNames } from "../../git/names.ts";
import { borrowObjects, git, type Repository, tryGit } from "../../git/repository.ts";
import { attempt } from "../../system/errors.ts";
import { listFolder, writeAtomic } from "../../system/files/storage.ts";

/** The settings that decide how git reads a working tree. Remotes stay out, so that nothing can be pushed from a copy. */
const KEPT_SETTINGS = String.raw`^(filter\.|user\.|index\.sparse|core\.(autocrlf|eol|filemode|symlinks|sparse|excludesfile|attributesfile))`;

/**
 * Makes `root` a repository of its own, with the source's refs, index and filters.
 * It borrows the source's objects, so even a crash leaves no worktree or branch in the user's.
 */
export async function copyGitFolder(source: Repository, root: string, objects: string[]): Promise<Repository> {
  const gitDir = join(root, ".git");
  const index = join(gitDir, "index");
  const copy = { ...source, root, index, env: { GIT_DIR: gitDir, GIT_WORK_TREE: root, GIT_INDEX_FILE: index } };
  const [refs, settings] = await Promise.all([
    git(source, ["for-each-ref", "--format=%(objectname) %(refname)"]),
    tryGit(source, ["config", "-z", "--get-regexp", KEPT_SETTINGS]),
    git(copy, ["init", "--quiet", "--template=", `--object-format=${source.objectFormat}`]),
  ]);
  const sourceDir = source.env.GIT_DIR as string;
  // A source that is a copy has objects of its own.
  const own =
    sourceDir !== source.commonDir && existsSync(join(sourceDir, "objects")) ? [join(sourceDir, "objects")] : [];
  borrowObjects(join(gitDir, "objects"), source, ...objects, ...own);
  writeAtomic(join(gitDir, "packed-refs"), refs);
  // With only sizes and dates to compare, the source's index fits the copied files, and git need not read them again.
  const entries = [...splitNames(settings.stdout), "core.checkStat\nminimal", "core.trustCtime\nfalse"];
  writeFileSync(join(gitDir, "config"), entries.map(configEntry).join(""), { flag: "a" });

  const shared = listFolder(sourceDir).filter((name) => name.startsWith("sharedindex."));
  for (const name of ["shallow", "info/exclude", "info/attributes", "info/sparse-checkout", "git-crypt", ...shared]) {
    for (const folder of new Set([source.commonDir, sourceDir])) {
      attempt(() => cpSync(join(folder, name), join(gitDir, name), { recursive: true, dereference: true }));
    }
  }
  if (existsSync(source.index)) {
    // Git rereads a file that is as new as its index, and here it compares whole seconds.
    const written = Math.floor(statSync(source.index).mtimeMs / 1000);
    cpSync(source.index, index);
    utimesSync(index, written, written);
  }
  return copy;
}

export async function submodulesOf(repository: Repository): Promise<string[]> {
  const entries = (await git(repository, ["ls-files", "--stage", "-z"])).toString("latin1");
  return [...entries.matchAll(/(?:^|\0)160000 [^\t]*\t([^\0]*)/g)].map(([, name = ""]) => nameFromLatin1(name));
}

function configEntry(entry: string): string {
  const [, section, subsection, key, value = "true"] =
    /^([^.]+)\.(?:(.*)\.)?([^.\n]+)(?:\n([\s\S]*))?$/.exec(entry) ?? [];
  return `[${section}${subsection ? ` ${JSON.stringify(subsection)}` : ""}]\n\t${key} = ${JSON.stringify(value)}\n`;
}
