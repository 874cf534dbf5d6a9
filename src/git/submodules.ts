import { appendFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import { differences } from "./differences.ts";
import { findRepository, type Git, git, gitLine, type Repository } from "./repository.ts";

export const SUBMODULE_MODE = "160000";

/** The submodule that is checked out at a path, if one is. From then on the store can read its objects. */
export async function openSubmodule(store: Git, path: string): Promise<Repository | undefined> {
  const folder = join(store.root, path);
  const submodule = existsSync(join(folder, ".git")) ? await findRepository(folder).catch(() => undefined) : undefined;
  const alternates = join(store.env.GIT_OBJECT_DIRECTORY as string, "info", "alternates");
  if (submodule) appendFileSync(alternates, `${join(submodule.commonDir, "objects")}\n`);
  return submodule;
}

/** Puts a submodule's files, as a plain folder, in the place of its commit in the store's index. */
export async function graftSubmodule(store: Git, path: string, tree: string): Promise<void> {
  await git(store, ["update-index", "--force-remove", "--", path]);
  await git(store, ["read-tree", "-i", `--prefix=${path}/`, tree]);
}

/** The two trees, with each submodule that differs between them as a folder, wherever its commits are at hand. */
export async function expandSubmodules(store: Git, trees: [string, string]): Promise<[string, string]> {
  const found = await differences(store, trees);
  const expanded: [string, string] = [...trees];
  for (const { before, after } of found) {
    const path = (after ?? before)?.path as string;
    const commits = [before, after].map((version) => (version?.mode === SUBMODULE_MODE ? version.id : undefined));
    if (!commits.some(Boolean)) continue;
    // A submodule that was only added or removed is someone else's whole project, and no edit.
    const isOnBothSides =
      commits.every(Boolean) || found.some((other) => (other.after ?? other.before)?.path.startsWith(`${path}/`));
    if (!isOnBothSides || !(await openSubmodule(store, path))) continue;
    const contents = await Promise.all(
      commits.map((commit) => (commit ? gitLine(store, ["rev-parse", "--verify", "--quiet", `${commit}^{tree}`]) : "")),
    );
    if (contents.includes(undefined)) continue;
    for (const [side, content] of contents.entries()) {
      if (!content) continue;
      await git(store, ["read-tree", expanded[side] as string]);
      await graftSubmodule(store, path, content);
      expanded[side] = (await git(store, ["write-tree", "--missing-ok"])).toString().trim();
    }
  }
  // A submodule may have submodules.
  return expanded.join() === trees.join() ? trees : expandSubmodules(store, expanded);
}
