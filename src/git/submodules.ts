import { appendFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import { differences, pathOf } from "./differences.ts";
import { findRepository, type Git, git, gitLine, gitText, type Repository } from "./repository.ts";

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

/** A submodule that the base lacks is put into it at its own HEAD, so that only the edits in it count as the change. */
export async function withNewSubmodules(store: Git, base: string, paths: string[] = []): Promise<string> {
  let tree = base;
  for (const path of paths) {
    const submodule = (await gitLine(store, ["ls-tree", tree, "--", `:(literal)${path}`]))
      ? undefined
      : await openSubmodule(store, path);
    const head = submodule && (await gitLine(submodule, ["rev-parse", "--verify", "--quiet", "HEAD^{tree}"]));
    if (head) tree = await withSubmodule(store, tree, path, head);
  }
  return tree;
}

/** The two trees, with each submodule that differs between them as a folder, wherever its commits are at hand. */
export async function expandSubmodules(store: Git, trees: [string, string]): Promise<[string, string]> {
  const found = await differences(store, trees);
  const expanded: [string, string] = [...trees];
  for (const difference of found) {
    const path = pathOf(difference);
    const commits = [difference.before, difference.after].map((version) =>
      version?.mode === SUBMODULE_MODE ? version.id : undefined,
    );
    if (!commits.some(Boolean)) continue;
    // A submodule that was only added or removed is someone else's whole project, and no edit.
    const isOnBothSides = commits.every(Boolean) || found.some((other) => pathOf(other).startsWith(`${path}/`));
    if (!isOnBothSides || !(await openSubmodule(store, path))) continue;
    const contents = await Promise.all(
      commits.map((commit) => (commit ? gitLine(store, ["rev-parse", "--verify", "--quiet", `${commit}^{tree}`]) : "")),
    );
    if (contents.includes(undefined)) continue;
    for (const [side, content] of contents.entries()) {
      if (content) expanded[side] = await withSubmodule(store, expanded[side] as string, path, content);
    }
  }
  // A submodule may have submodules.
  return expanded.join() === trees.join() ? trees : expandSubmodules(store, expanded);
}

async function withSubmodule(store: Git, tree: string, path: string, content: string): Promise<string> {
  await git(store, ["read-tree", tree]);
  await graftSubmodule(store, path, content);
  return gitText(store, ["write-tree", "--missing-ok"]);
}
