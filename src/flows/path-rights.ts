import { existsSync, readdirSync } from "node:fs";
import { join, relative } from "node:path";
import type { Copy } from "../changes/copies/private-copy.ts";
import type { Access } from "../contract/job.ts";
import type { Request } from "../contract/request.ts";
import { nameFromLatin1 } from "../git/names.ts";
import { findRepository, git, type Repository } from "../git/repository.ts";
import { SUBMODULE_MODE } from "../git/submodules.ts";
import { buildCaches } from "../sandbox/build-caches.ts";
import { attempt } from "../system/errors.ts";
import { isWithin, realPath, statePath } from "../system/files/paths.ts";
import { digest } from "../system/ids.ts";
import type { RunSpec } from "../workers/worker.ts";

/** How many untracked and ignored folders are searched for repositories, the outermost first. */
const MAX_FOLDERS = 2000;
/** A submodule or an untracked folder in git's listing. To split all of a large index costs much more than to search it. */
const FOLDER_ENTRY = new RegExp(`(?:^|\\0)(?:${SUBMODULE_MODE} \\w+ \\d\\t([^\\0]+)|([^\\0]+)/(?=\\0))`, "g");

type PathRights = Pick<RunSpec, "writable" | "commandEnv"> & { guarded: string[]; hidden: string[] };

/** What a run may not write or read, and where its builds keep their caches. */
export function pathRights(
  admitted: { request: Request; workspace: string; folder: string; guarded: string[]; access: Access },
  copy?: Copy,
): PathRights {
  const { request, workspace, folder, access } = admitted;
  const root = copy?.repository.root ?? workspace;
  const inCopy = (path: string): string => (isWithin(workspace, path) ? join(root, relative(workspace, path)) : path);
  // A prover may run someone else's code, which must leave nothing for a later job to find.
  const isProver = copy && request.kind !== "rescue" && request.kind !== "fix";
  const caches = realPath(isProver ? `${root}-caches` : statePath("caches", digest(workspace)));
  // A rule for a folder above the run's own would override those. The drivers have it among the host's rules.
  const usable = (paths: string[]): string[] =>
    [...new Set(paths)].filter((path) => ![inCopy(folder), caches].some((own) => isWithin(path, own)));

  const rules = request.caller.sandbox ?? [];
  const hidden = rules.flatMap(({ path, hidden }) => (hidden ? [path, inCopy(path)] : []));
  // A host that may only read can still ask for a proof, whose copy is none of its concern.
  const denied = rules.flatMap(({ path, write }) => (write ? [] : [path, isProver ? path : inCopy(path)]));
  return {
    guarded: usable([...admitted.guarded, ...denied, ...(copy ? [workspace, ...copy.guarded] : [])]),
    hidden: usable(hidden),
    writable: access === "write" ? [caches] : undefined,
    commandEnv: { ...copy?.env, ...(access === "write" && buildCaches(caches, root)) },
  };
}

/** A repository's git folders and, if asked for, those of the submodules and other repositories inside it. */
export async function gitFoldersOf(repository: Repository, withNested: boolean): Promise<string[]> {
  const { root, commonDir, env } = repository;
  const own = [join(root, ".git"), commonDir, env.GIT_DIR as string].filter(
    (path) => path === join(root, ".git") || path === commonDir || !isWithin(commonDir, path),
  );
  const nested = (withNested ? await nestedRoots(repository) : []).map(async (folder) => {
    const inner = await findRepository(folder).catch(() => undefined);
    return inner?.root === folder ? gitFoldersOf(inner, true) : [join(folder, ".git")];
  });
  return [...new Set([...own, ...(await Promise.all(nested)).flat()])];
}

async function nestedRoots(repository: Repository): Promise<string[]> {
  const listing = await git(repository, ["ls-files", "--stage", "--others", "--directory", "-z"]);
  const queue = [...listing.toString("latin1").matchAll(FOLDER_ENTRY)].map(([, submodule, untracked]) =>
    join(repository.root, nameFromLatin1((submodule ?? untracked) as string)),
  );
  const roots: string[] = [];
  for (const folder of queue) {
    if (existsSync(join(folder, ".git"))) roots.push(folder);
    else if (queue.length < MAX_FOLDERS && !/(node_modules|site-packages)$/.test(folder)) {
      for (const entry of attempt(() => readdirSync(folder, { withFileTypes: true })) ?? []) {
        if (entry.isDirectory()) queue.push(join(folder, entry.name));
      }
    }
  }
  return roots.filter((folder) => !isWithin(realPath(statePath()), folder));
}
