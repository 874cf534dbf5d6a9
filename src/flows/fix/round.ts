import { join } from "node:path";
import { builtInAgent } from "../../agents/catalog.ts";
import { readEntry } from "../../changes/file-edits.ts";
import type { FixOutcome, TaskResult } from "../../contract/job.ts";
import type { Finding, ReviewResult } from "../../contract/review.ts";
import type { Repository } from "../../git/repository.ts";
import { privateStore, snapshotWorkingTree } from "../../git/snapshot.ts";
import { proofFolder, readProof } from "../../jobs/proof-record.ts";
import type { RunningJob } from "../../supervision/running-job.ts";
import { failureOf } from "../../system/errors.ts";
import { jobPath } from "../../system/files/paths.ts";
import { makeFolder } from "../../system/files/storage.ts";
import { decode } from "../../system/text/encoding.ts";
import { oneLine } from "../../system/text/format.ts";
import type { AdmittedRequest } from "../admission.ts";
import { prepareReview } from "../review/prepare.ts";
import { compact } from "../review/quote-search.ts";
import { review } from "../review/review.ts";
import { runCheck } from "../task/check.ts";
import type { RunWorker, Workplace } from "../task/workplace.ts";
import { mergeProof } from "./merge-proof.ts";
import { changedBetween, claimAbout, fileStates, type Handover, handToRescuer } from "./rescuer.ts";

/** A running `fix`. */
export interface Fixing {
  job: RunningJob;
  place: Workplace;
  runWorker: RunWorker;
  /** The review whose proofs are merged in. */
  source: string;
  result: TaskResult;
  /** What is known so far of each finding that has been taken up. */
  outcomes: Map<Finding, Pick<FixOutcome, "status" | "reason" | "round"> & { isFoundAgain?: boolean }>;
}

/** Fixes the findings, runs the check, and reviews what that changed. Returns that review, or nothing if nothing changed. */
export async function fixRound(fixing: Fixing, findings: Finding[], round: number): Promise<ReviewResult | undefined> {
  const { job, place, runWorker, source, result, outcomes } = fixing;
  const repository = place.target?.repository as Repository;
  const scratch = makeFolder(jobPath(job.id, "scratch", `round-${round}`));
  const { tree } = await snapshotWorkingTree(repository, privateStore(repository, scratch));
  const atStart = await fileStates(job);

  const handovers: Handover[] = [];
  for (const finding of findings) {
    const record = finding.proof?.status === "proved" ? readProof(source, finding.id) : undefined;
    const steps = record ? [...record.test, ...record.fix] : [];
    const obstacle =
      record && (await mergeProof(place, proofFolder(source, finding.id), steps, join(scratch, "merge")));
    if (record && !obstacle)
      outcomes.set(finding, { status: "changed", reason: "Its proved fix was merged in.", round });
    else handovers.push({ finding, obstacle });
  }
  if (handovers.length === 0 && place.admitted.request.input.check) {
    result.check = { ...(await runCheck(job, place.admitted, place.cwd, place.copy)), rounds: 1 };
  }

  const failedCheck = handovers.length === 0 && result.check?.exit_code !== 0 ? result.check : undefined;
  if (handovers.length > 0 || failedCheck) {
    const [before, intact] = [
      await fileStates(job),
      handovers.filter(({ finding }) => stillStands(repository, finding)),
    ];
    try {
      Object.assign(result, await handToRescuer(job, place, runWorker, { handovers, failedCheck }));
    } finally {
      const files = changedBetween(before, await fileStates(job));
      for (const handover of handovers) {
        const isRewritten = intact.includes(handover) && !stillStands(repository, handover.finding);
        outcomes.set(handover.finding, {
          ...afterRescuer(handover, handovers, files, result.text, isRewritten),
          round,
        });
      }
    }
  }
  if (changedBetween(atStart, await fileStates(job)).length === 0) return undefined;
  return reviewChanges(fixing, findings, { tree, objects: join(scratch, "objects") }, scratch);
}

/** The rescuer's word counts only as far as the files bear it out. */
function afterRescuer(
  { finding }: Handover,
  all: Handover[],
  files: string[],
  answer: string,
  isRewritten: boolean,
): Pick<FixOutcome, "status" | "reason"> {
  const claim = claimAbout(finding, answer);
  if (typeof claim === "string") return { status: "open", reason: `The rescuer left it: ${oneLine(claim, 300)}` };
  const isAloneInFile = all.filter((other) => other.finding.file === finding.file).length === 1;
  const isChanged =
    isRewritten || (isAloneInFile && files.includes(finding.file)) || (files.length > 0 && (claim || all.length === 1));
  return isChanged
    ? { status: "changed", reason: "The rescuer changed code for it, and it has no proof." }
    : { status: "open", reason: "The rescuer changed nothing for it." };
}

export function stillStands({ root }: Repository, { file, source }: Finding): boolean {
  const entry = source.length > 0 ? readEntry(root, file) : null;
  return compact((entry && decode(entry.content)?.text) ?? "").includes(compact(source.join("")));
}

async function reviewChanges(
  { job, place }: Fixing,
  findings: Finding[],
  since: { tree: string; objects: string },
  scratch: string,
): Promise<ReviewResult | undefined> {
  const repository = place.target?.repository as Repository;
  const input = {
    purpose: `To fix these findings of a review:\n${findings.map(({ title }) => `- ${title}`).join("\n")}`,
  };
  const request = { ...place.admitted.request, input, context: [] };
  const reviewer: AdmittedRequest = { ...place.admitted, request, agent: builtInAgent("reviewer"), access: "read" };
  let kept: ReviewResult | undefined;
  try {
    const context = { scratch, atEnd: (action: () => void) => job.atEnd(action) };
    const prepared = await prepareReview(reviewer, repository, { input, cwd: repository.root, since }, context);
    prepared.change.target.description = "what the fix changed";
    return await review(prepared, job, { keep: (result) => (kept = result) });
  } catch (error) {
    job.signal.throwIfAborted();
    job.note(`What the fix changed could not be reviewed. ${failureOf(error).message}`);
    return kept;
  }
}
