import { join } from "node:path";
import { listFolder } from "../system/files/storage.ts";
import { type Git, type Repository, tryGit } from "./repository.ts";
import { emptyTree } from "./target.ts";

/** Command lines are short on Windows. */
const MAX_NAMED_PATHS = 200;

/**
 * In a partial clone, git fetches each missing file by itself as it is read, but all at once for a diff. So this asks
 * for a diff: of two trees, or of some paths in one. If it fails, the reading fetches or reports what is missing.
 */
export async function prefetch(
  repository: Repository,
  store: Git,
  trees: string[],
  paths: string[] = [],
): Promise<void> {
  if (!listFolder(join(repository.commonDir, "objects", "pack")).some((name) => name.endsWith(".promisor"))) return;
  const sides = trees.length === 1 ? [await emptyTree(repository), ...trees] : trees;
  if (trees.length === 1 && paths.length > MAX_NAMED_PATHS)
    await prefetch(repository, store, trees, paths.slice(MAX_NAMED_PATHS));
  const named = trees.length === 1 || paths.length <= MAX_NAMED_PATHS ? paths.slice(0, MAX_NAMED_PATHS) : [];
  await tryGit(store, [
    "diff-tree",
    "-r",
    "--shortstat",
    ...sides,
    "--",
    ...named.map((path) => `:(top,literal)${path}`),
  ]);
}
