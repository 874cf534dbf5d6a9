import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { branchStarts } from "../../git/branch-start.ts";
import { splitNames } from "../../git/names.ts";
import { git, gitLine } from "../../git/repository.ts";
import { findCommit, isUncommitted } from "../../git/target.ts";
import { count, shellWord } from "../../system/text/format.ts";
import type { Asked, Change } from "./change.ts";

/** What the user may have meant to be in the review and is not, or the other way round, each with the flag for it. */
export async function targetNotes(change: Change, { input, since }: Asked): Promise<string[]> {
  if (since || input.commit || input.pr) return [];
  const notes = await Promise.all([commitsNote(change, input.base), uncommittedNote(change, input)]);
  return notes.filter((note) => note !== undefined);
}

/** A focus that is only a ref, a range, a path or a pull request was probably meant as the target. */
export async function focusNote({ repository }: Change, { input, cwd }: Asked): Promise<string | undefined> {
  const focus = input.prompt?.trim() ?? "";
  if (!/^[^\n\0]{1,300}$/.test(focus)) return undefined;
  const note = (what: string, flag: string, value = focus): string =>
    `${shellWord(focus)} was taken as the focus, which does not choose what is reviewed. For that ${what}, give ${flag} ${shellWord(value)}.`;
  const pull = /^(?:(https?:\/\/\S+\/pull\/\d+)\S*|(?:PR ?#?|#)(\d+))$/i.exec(focus);
  if (pull) return note("pull request", "--pr", pull[1] ?? pull[2]);
  if (existsSync(resolve(cwd, focus))) return note("path", "--path");
  if (/\s/.test(focus)) return undefined;
  const ends = focus.split(/\.{2,3}/);
  const commits = await Promise.all(ends.map((end) => findCommit(repository, end || "HEAD")));
  if (commits.includes(undefined)) return undefined;
  if (ends.length > 1) return note("range", "--commit");
  const ref = await gitLine(repository, [
    "rev-parse",
    "--symbolic-full-name",
    "--verify",
    "--quiet",
    "--end-of-options",
    focus,
  ]);
  return ref && focus !== "HEAD" ? note("base", "--base") : note("commit", "--commit");
}

async function commitsNote({ repository, target }: Change, base?: string): Promise<string | undefined> {
  if (!base && !isUncommitted(target)) return undefined;
  const [start] = await branchStarts(repository);
  if (!base) {
    if (!start?.commits) return undefined;
    const flags = `--base ${shellWord(start.name)} --scope ${target.head === "index" ? "staged" : "working-tree"}`;
    return `Not in this review: the branch's ${count(start.commits, "commit")} since ${start.name}. To review those, give --scope branch; for both, ${flags}.`;
  }

  const [log = "", user] = await Promise.all([
    gitLine(repository, ["log", "--no-show-signature", "--format=%ae", `${target.base}..HEAD`, "--"]),
    gitLine(repository, ["config", "user.email"]),
  ]);
  const authors = log.split("\n").filter(Boolean);
  const others = authors.filter((author) => author !== user).length;
  if (start?.commits && authors.length > start.commits) {
    return `--base ${base} brings in ${count(authors.length - start.commits, "commit")} that ${start.name} has already, which may be other people's work. For this branch's own, give --base ${shellWord(start.name)}.`;
  }
  if (others === 0 || others === authors.length) return undefined;
  return `--base ${base} brings in ${count(others, "commit")} by other people, of ${authors.length}.`;
}

async function uncommittedNote(
  { repository, target }: Change,
  { base, path = [] }: Asked["input"],
): Promise<string | undefined> {
  if (target.head === "working-tree" || path.length > 0) return undefined;
  const status = splitNames(
    await git(repository, ["status", "--porcelain", "-z", "--no-renames", "--untracked-files=all"]),
  );
  const files = status.filter((entry) => target.head !== "index" || entry[1] !== " ");
  if (files.length === 0) return undefined;
  const from = base ?? (target.head === "index" ? undefined : (await branchStarts(repository))[0]?.name);
  const flags = `${from ? `--base ${shellWord(from)} ` : ""}--scope working-tree`;
  return `Not in this review: ${target.head === "index" ? "unstaged" : "uncommitted"} changes in ${count(files.length, "file")}. To include them, give ${flags}.`;
}
