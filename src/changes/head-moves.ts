import { existsSync } from "node:fs";
import { differences, type Version } from "../git/differences.ts";
import { type Git, git, gitLine, type Repository } from "../git/repository.ts";
import { jobPath } from "../system/files/paths.ts";
import { loadEntry, type Step, storeEntry } from "./change-record.ts";
import { type Entry, isSame } from "./file-edits.ts";
import { listed } from "./file-names.ts";
import { mergeEntries } from "./merge.ts";
import { type CheckoutWithHead, headOf, uncommitted } from "./tracked-files.ts";

export interface Attribution {
  steps: Step[];
  /** What a checkout, a pull or a commit did to the files meanwhile. */
  committed: Step[];
  notes: string[];
}

const MAX_HEAD_MOVES = 2000;

/** Lines of a commit, the time and the reason, newest first. */
export async function reflogOf(place: Git, count = MAX_HEAD_MOVES): Promise<string[]> {
  const flags = ["--walk-reflogs", "--no-show-signature", "--date=unix", "--format=%H %gd %gs", `--max-count=${count}`];
  return (await gitLine(place, ["log", ...flags, "HEAD", "--"]))?.split("\n").filter(Boolean) ?? [];
}

/** Takes out of a job's steps what came with a move of HEAD, unless the worker's own commits made it. */
export async function separateHeadMoves(id: string, checkouts: CheckoutWithHead[], all: Step[]): Promise<Attribution> {
  const steps = new Map(all.map((step) => [step.file.normalize(), step]));
  const [committed, notes]: [Step[], string[]] = [[], []];
  for (const { prefix, repository, head: from } of checkouts) {
    const to = from && existsSync(repository.root) ? await headOf(repository) : undefined;
    if (!from || !to || (to.commit === from.commit && to.branch === from.branch)) continue;
    const [first, last] = [from, to].map(
      ({ commit, branch }) => `${commit.slice(0, 7)}${branch === "HEAD" ? "" : ` (${branch})`}`,
    );
    const moved = `HEAD${prefix && ` of ${prefix}`} moved from ${first} to ${last} during the job.`;
    // A worker that can commit has the job's id as its GIT_REFLOG_ACTION. After a checkout, git adds no colon to it.
    const others = (await reflogOf(repository)).find((line) => !line.includes(`} ${id}: `));
    if (others?.startsWith(from.commit)) {
      notes.push(
        `${moved}${to.commit === from.commit ? "" : " The worker committed. Undo restores the files, and leaves the commits."}`,
      );
      continue;
    }
    const dirty = await uncommitted(repository);
    const files: string[] = [];
    for (const { before: old, after: next } of await differences(repository, [from.commit, to.commit])) {
      const { path } = (next ?? old) as Version;
      const step = steps.get((prefix + path).normalize());
      if (!step || [old?.mode, next?.mode].includes("160000")) continue;
      // A commit that only stops tracking a file has not touched it.
      if (!next && step.before && step.after) continue;
      const isAsCommitted = next ? !dirty.has(path) : !step.after;
      const start = isAsCommitted ? step.after : storeEntry(id, await afterMove(id, repository, step, old, next));
      committed.push({ ...step, after: start });
      files.push(step.file);
      if (start?.blob === step.after?.blob && start?.mode === step.after?.mode) steps.delete(step.file.normalize());
      else steps.set(step.file.normalize(), { ...step, before: start });
    }
    const effect = ` What that changed is not counted as the job's, and undo leaves it: ${listed(files)}. \`tandem undo ${id} --path FILE --force\` restores one all the same.`;
    notes.push(files.length > 0 ? moved + effect : moved);
  }
  return { steps: [...steps.values()], committed, notes };
}

/** What a file would be if HEAD had moved, and nothing else had happened to it. */
async function afterMove(
  id: string,
  repository: Repository,
  step: Step,
  old?: Version,
  next?: Version,
): Promise<Entry> {
  const [before, after] = [loadEntry(id, step.before), loadEntry(id, step.after)];
  const checkedOut = async (version?: Version): Promise<Entry> =>
    version
      ? {
          mode: (before ?? after)?.mode ?? Number.parseInt(version.mode, 8),
          content: await git(repository, ["cat-file", "--filters", `--path=${version.path}`, version.id]),
        }
      : null;
  const [base, theirs] = await Promise.all([checkedOut(old), checkedOut(next)]);
  const moved = (entry: Entry): Promise<Entry | undefined> => mergeEntries(base, entry, theirs, jobPath(id, "merge"));
  // `git reset` moves HEAD and leaves the file, which then still lacks the difference between the commits.
  const withMove = await moved(after);
  if (withMove !== undefined && !isSame(withMove, after)) return before;
  const merged = await moved(before);
  return merged === undefined ? theirs : merged;
}
