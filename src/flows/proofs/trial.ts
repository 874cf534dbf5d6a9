import { loadEntry, type Step } from "../../changes/change-record.ts";
import { removeCopy } from "../../changes/copies/copy-files.ts";
import { makeCopy, type ReviewedVersion } from "../../changes/copies/private-copy.ts";
import { writeEdit } from "../../changes/file-edits.ts";
import type { Proof } from "../../contract/review.ts";
import type { Repository } from "../../git/repository.ts";
import type { RunningJob } from "../../supervision/running-job.ts";
import { jobPath } from "../../system/files/paths.ts";
import { randomId } from "../../system/ids.ts";
import { word } from "../review/usages/code-text.ts";
import { runShell, type ShellResult } from "../task/check.ts";

/** The code that a command is tried on: a repository's files as they are, or a stored version of them. */
export interface Subject {
  repository: Repository;
  version?: ReviewedVersion;
}

export interface Experiment {
  command: string;
  /** The folder whose `blobs` the steps name. */
  folder: string;
}

/** What a prover left. */
export interface Attempt {
  test: Step[];
  fix: Step[];
  /** The names of files and definitions that the fix brings in, and that the finding does not say are missing. */
  newNames: string[];
}

export type Verdict = Pick<Proof, "status" | "reason" | "output">;

/** A shell's codes for a program that is missing or cannot be run. */
const NOT_RUN = [126, 127];
const IS_ABOUT_ABSENCE =
  /not found|(cannot|could not) (find|import)|no such file|no module named|failed to (resolve|load)|does not provide an export|is not (a function|a constructor|defined)|has no (attribute|exported member)|undefined(:| method)/i;

/** Tandem's own run of a proof: it must fail with the test alone, twice, and pass with the fix. */
export async function judge(
  { test, fix, newNames }: Attempt,
  runWith: (steps: Step[]) => Promise<ShellResult>,
): Promise<Verdict> {
  const inconclusive = (reason: string, output = ""): Verdict => ({ status: "inconclusive", reason, output });
  if (test.length === 0) return inconclusive("None of the named test files was changed, so there is no test.");
  if (fix.length === 0) return inconclusive("Nothing but the test was changed, so there is no fix.");

  const alone: ShellResult[] = [];
  while (alone.length < 2) {
    const run = await runWith(test);
    const fault = faultOf(run);
    if (fault) return inconclusive(`With the test alone, ${fault}.`, run.output);
    alone.push(run);
  }
  const [failure, again] = alone.filter(({ exit_code }) => exit_code !== 0);
  if (!failure) return { status: "not_reproduced", reason: "The prover's test passes without its fix.", output: "" };
  if (!again) return inconclusive("The test is flaky: without the fix it failed once and passed once.", failure.output);
  const complaints = failure.output.split("\n").filter((line) => IS_ABOUT_ABSENCE.test(line));
  const needed = newNames.find((name) => complaints.some((line) => new RegExp(word(name)).test(line)));
  if (needed) return inconclusive(`The test fails for want of ${needed}, which only the fix adds.`, failure.output);

  const fixed = await runWith([...test, ...fix]);
  if (fixed.exit_code !== 0)
    return inconclusive(`With the fix, ${faultOf(fixed) ?? "the test still fails"}.`, fixed.output);
  return { status: "proved", reason: "", output: failure.output };
}

/** Each run has a copy and build caches of its own, so that none can leave anything for the next. */
export async function runInCleanCopy(
  job: RunningJob,
  { repository, version }: Subject,
  { command, folder }: Experiment,
  steps: Step[],
): Promise<ShellResult> {
  job.signal.throwIfAborted();
  const place = jobPath(job.id, "scratch", `run-${randomId(6)}`);
  try {
    const copy = await makeCopy(repository, `${place}/copy`, { version });
    const { root } = copy.repository;
    const files = new Map(steps.map(({ file, after }) => [file, loadEntry(folder, after)]));
    writeEdit(root, { files, makeFolders: [], removeFolders: [] });
    const sandbox = { writable: root, guarded: copy.guarded, caches: `${place}/caches` };
    const result = await runShell(job, command, { cwd: root, env: copy.env, sandbox });
    job.signal.throwIfAborted();
    return { ...result, output: result.output.replaceAll(`file://${root}/`, "").replaceAll(`${root}/`, "") };
  } finally {
    await removeCopy(place);
  }
}

/** Why a run says nothing about the code, if it does not. */
export function faultOf({ exit_code, stopped }: ShellResult): string | undefined {
  if (stopped) return stopped === "timeout" ? "the command ran past limits.check" : "the command was killed";
  return NOT_RUN.includes(exit_code ?? 0) ? "a program that the command needs is missing" : undefined;
}
