import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { ReviewedVersion } from "../../changes/copies/private-copy.ts";
import { git } from "../../git/repository.ts";
import { isUncommitted } from "../../git/target.ts";
import { jobPath } from "../../system/files/paths.ts";
import { makeFolder, readRecord, writeAtomic, writeRecord } from "../../system/files/storage.ts";
import type { Asked, Change } from "./change.ts";

/** Keeps what a review was about in its job's folder, so that its findings can be proved after the files have moved on. */
export async function storeSnapshot(
  id: string,
  { repository, store, target, baseTree, tree }: Change,
  { since }: Asked,
): Promise<void> {
  const head = isUncommitted(target) ? repository.head : target.head;
  const objects = jobPath(id, "snapshot", "objects");
  const borrowed = readFileSync(join(store.env.GIT_OBJECT_DIRECTORY as string, "info", "alternates"), "utf8").split(
    "\n",
  );
  // The gate's own objects are gone by the next turn.
  writeAtomic(join(objects, "info", "alternates"), borrowed.filter((folder) => folder !== since?.objects).join("\n"));
  if (tree !== head) {
    const known = [head, !since && baseTree === target.base && baseTree].flatMap((name) =>
      name ? [`^${name}^{tree}`] : [],
    );
    const pack = join(makeFolder(join(objects, "pack")), "pack");
    await git(store, ["pack-objects", "--quiet", "--revs", "--window=0", pack], {
      input: `${[tree, ...known].join("\n")}\n`,
    });
  }
  writeRecord(jobPath(id, "snapshot", "version.json"), { tree, head });
}

/** Undefined for a review that 0.1.0 made, or that had no findings. */
export function readSnapshot(id: string): ReviewedVersion | undefined {
  const stored = readRecord<Omit<ReviewedVersion, "objects">>(jobPath(id, "snapshot", "version.json"));
  return stored && { ...stored, objects: jobPath(id, "snapshot", "objects") };
}
