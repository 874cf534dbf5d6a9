import { joinNames, splitNames } from "../git/names.ts";
import { findRepository, git, notARepository, tryGit } from "../git/repository.ts";
import { usage } from "../system/errors.ts";
import { isWithin, jobPath } from "../system/files/paths.ts";
import { remove } from "../system/files/storage.ts";
import { oneLine } from "../system/text/format.ts";
import type { ChangeRecord } from "./change-record.ts";
import { folded } from "./file-names.ts";

/** Has git match pathspecs against a job's files, whether or not those exist now. */
export async function selectPaths(
  id: string,
  work: ChangeRecord,
  pathspecs: string[],
  cwd: string,
): Promise<(file: string) => boolean> {
  const repository = await findRepository(work.root);
  if (!repository) throw notARepository(work.root);
  const { steps, moves = [] } = work.applied ?? work.own;
  const files = [...[...steps, ...(work.committed ?? [])].map(({ file }) => file), ...moves.flat()];
  const index = jobPath(id, "pathspecs");
  const store = { root: work.root, env: { ...repository.env, GIT_INDEX_FILE: index } };
  const object = "1".repeat(repository.objectFormat === "sha1" ? 40 : 64);
  // One stage of an index cannot hold both a file and a folder of the same name.
  const deleted = new Set(steps.filter(({ after }) => !after).map(({ file }) => file));
  const input = joinNames(files.map((file) => `100644 ${object} ${deleted.has(file) ? 1 : 2}\t${file}`));
  try {
    await git(store, ["update-index", "-z", "--index-info"], { input });
    const args = ["ls-files", "-z", "--full-name", "--error-unmatch", "--", ...pathspecs];
    const { code, stdout, stderr } = await tryGit(store, args, { cwd: isWithin(work.root, cwd) ? cwd : work.root });
    if (code === 1)
      throw usage(`A --path matches none of the files that ${id} changed. \`tandem result ${id}\` lists them.`);
    if (code !== 0) throw usage(`git does not accept that --path: ${oneLine(stderr.replace(/^fatal: /, ""))}`);
    // The two names of a rename that changes only case must go together.
    const selected = new Set(splitNames(stdout).map(folded));
    return (file) => selected.has(folded(file));
  } finally {
    remove(index);
  }
}
