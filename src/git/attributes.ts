import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { foldersOf, joinNames, onDisk, splitNames } from "./names.ts";
import type { BlobReader } from "./reader.ts";
import { type Git, git } from "./repository.ts";

/** The paths that `.gitattributes`, as it stands in `tree`, marks as generated. */
export async function generatedPaths(
  store: Git,
  blobs: BlobReader,
  tree: string,
  paths: string[],
  scratch: string,
): Promise<Set<string>> {
  const files = [
    ".gitattributes",
    ...new Set(paths.flatMap(foldersOf).map((folder) => `${folder}/.gitattributes`)),
  ].filter((file) => !file.split("/").includes(".."));
  // `check-attr --source` needs git 2.40, so the old files are laid out in a folder for any git to read.
  const root = join(scratch, "attributes");
  let found = false;
  await blobs.each(
    files.map((file) => `${tree}:${file}`),
    1_000_000,
    (blob, index) => {
      if (!blob?.bytes.includes("generated")) return;
      const file = files[index] as string;
      mkdirSync(onDisk(root, dirname(file)), { recursive: true });
      writeFileSync(onDisk(root, file), blob.bytes);
      found = true;
    },
  );
  if (!found) return new Set();

  const place = { root, env: { ...store.env, GIT_WORK_TREE: root, GIT_INDEX_FILE: join(scratch, "no-index") } };
  const fields = splitNames(
    await git(place, ["check-attr", "-z", "--stdin", "linguist-generated", "gitlab-generated"], {
      input: joinNames(paths),
    }),
  );
  return new Set(fields.filter((_, index) => index % 3 === 0 && ["set", "true"].includes(fields[index + 2] as string)));
}
