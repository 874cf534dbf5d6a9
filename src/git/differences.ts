import { splitNames } from "./names.ts";
import { type Git, git } from "./repository.ts";

export interface Version {
  path: string;
  /** As git writes it: 100644, 100755, 120000 for a link, 160000 for a submodule. */
  mode: string;
  id: string;
}

export interface Difference {
  before?: Version;
  after?: Version;
}

export function pathOf({ before, after }: Difference): string {
  return (after ?? before)?.path as string;
}

/** The file's names, before and after. */
export function pathsOf({ before, after }: Difference): string[] {
  return [before, after].flatMap((version) => version?.path ?? []);
}

/** The files that differ between two trees. Plumbing, so the user's diff settings play no part. */
export async function differences(
  place: Git,
  trees: [string, string],
  { renames = false, paths = [] as string[], cwd = place.root } = {},
): Promise<Difference[]> {
  const args = [
    "diff-tree",
    "-r",
    "-z",
    "--raw",
    "--ignore-submodules=none",
    renames ? "-M" : "--no-renames",
    ...trees,
    "--",
    ...paths,
  ];
  const fields = splitNames(await git(place, args, { cwd }));
  const found: Difference[] = [];
  for (let at = 0; at < fields.length; ) {
    const [oldMode = "", newMode = "", oldId = "", newId = "", status = ""] = (fields[at++] as string)
      .slice(1)
      .split(" ");
    const oldPath = fields[at++] as string;
    const newPath = status.startsWith("R") ? (fields[at++] as string) : oldPath;
    found.push({
      before: status === "A" ? undefined : { path: oldPath, mode: oldMode, id: oldId },
      after: status === "D" ? undefined : { path: newPath, mode: newMode, id: newId },
    });
  }
  return found;
}
