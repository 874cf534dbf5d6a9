import type { ReviewResult } from "../../contract/review.ts";
import type { Repository } from "../../git/repository.ts";
import { runWithFallback } from "../../supervision/run-with-fallback.ts";
import type { RunningJob } from "../../supervision/running-job.ts";
import { startStandby } from "../../supervision/standby.ts";
import type { WorkerChoice } from "../../supervision/worker-run.ts";
import { failureOf, TandemError } from "../../system/errors.ts";
import { sleep } from "../../system/time.ts";
import { type AdmittedRequest, assign } from "../admission.ts";
import { askForJson } from "../json-answer.ts";
import { conclude, numbered, type PartResult } from "./conclude.ts";
import { mergeDuplicates } from "./duplicates.ts";
import { compareWithEarlier, remember, standingDismissals } from "./earlier-findings.ts";
import { ground, ReviewedFiles } from "./grounding.ts";
import type { PreparedReview } from "./prepare.ts";
import { ANSWER_SCHEMA, type Answer, type PromptContent, reviewerSpec, reviewPrompt, validatorFor } from "./prompts.ts";
import { findUsages } from "./usages/usages.ts";
import { type Checked, verify } from "./verify.ts";

export interface ReviewHooks {
  /** Takes the result each time that there is more of it. */
  keep(result: ReviewResult): void;
  /** Work to do beside the reviewers. */
  aside?(): Promise<unknown>;
}

/** For a review of the working tree, where the first reviewer's rights do not depend on what the change holds. */
export function startReviewerEarly(job: RunningJob, admitted: AdmittedRequest): Promise<void> {
  const spec = reviewerSpec({ store: admitted.repository as Repository }, undefined, ANSWER_SCHEMA);
  return startStandby(job, assign(admitted, admitted.choices[0] as WorkerChoice, spec));
}

/** Has each reviewer read each part, and checks what they claim. Throws if none could answer. */
export async function review(
  prepared: PreparedReview,
  job: RunningJob,
  { keep, aside }: ReviewHooks,
): Promise<ReviewResult> {
  const { admitted, change, reviewInput, parts } = prepared;
  const { input } = admitted.request;
  const { commonDir } = admitted.repository as Repository;
  const reviewed = new ReviewedFiles(change, reviewInput.exported);
  for (const note of prepared.notes) job.note(note);

  // Pointers only help, so a search that fails leaves them out.
  const usages = findUsages(change, reviewInput.diffs).catch(() => new Map<string, string[]>());
  const withContext = async (content: PromptContent): Promise<PromptContent> => {
    const files = [...new Set(content.part.map(({ file }) => file))];
    const known = await usages;
    const dismissed = await standingDismissals(commonDir, files, reviewed);
    return { ...content, dismissed, usages: files.flatMap((file) => known.get(file) ?? []) };
  };
  const reading = parts.flatMap((part) => {
    const content = withContext(part);
    return admitted.choices.map((choice) => readPart(part, content, choice, job));
  });
  // Starting a program blocks for some milliseconds, so the reviewers' own go first.
  const [partResults] = await Promise.all([Promise.all(reading), usages.then(() => sleep(0)).then(aside)]);

  const claims = partResults.flatMap(
    ({ worker, answer }) => answer?.findings.map((claim) => ({ claim, worker })) ?? [],
  );
  const found = mergeDuplicates(await Promise.all(claims.map(({ claim, worker }) => ground(claim, worker, reviewed))));
  const { findings, hidden } = await compareWithEarlier(commonDir, found, reviewed);
  const resultOf = (checked: Checked): ReviewResult =>
    conclude({ partResults, reviewInput, target: change.target, hidden, failOn: input.fail_on, ...checked });

  let checked: Checked = { findings: numbered(findings), refuted: [] };
  if (findings.length > 0 && (input.verify || (admitted.choices.length > 1 && !input.no_verify))) {
    // If the job dies while it verifies, the findings are not lost.
    keep(resultOf({ ...checked, findings: findings.map((finding) => ({ ...finding, verification: "not_checked" })) }));
    checked = await verify(checked.findings, { job, admitted, change, reviewInput, reviewed });
  }
  const result = resultOf(checked);
  keep(result);
  await remember(commonDir, checked.findings, reviewed);

  const failures = partResults.flatMap(({ failure }) => failure ?? []);
  job.signal.throwIfAborted();
  if (failures[0] && !partResults.some(({ answer }) => answer)) {
    throw new TandemError(failures[0].kind, failures[0].message);
  }
  for (const { message } of failures) job.note(message);
  return result;
}

/** With `--thorough`, a second run is told what the first found. If that one fails, the first's findings stand. */
async function readPart(
  known: PromptContent,
  content: Promise<PromptContent>,
  choice: WorkerChoice,
  job: RunningJob,
): Promise<PartResult> {
  const first = await askReviewer(known, content, choice, job);
  if (!known.admitted.request.input.thorough || !first.answer) return first;
  const found = first.answer.findings;
  const second = await askReviewer(
    known,
    content.then((whole) => ({ ...whole, found })),
    choice,
    job,
  );
  return {
    ...first,
    answer: { ...first.answer, findings: [...found, ...(second.answer?.findings ?? [])] },
    declined: [first, second].flatMap(({ declined = [] }) => declined),
    failure: second.failure,
  };
}

/** The job takes its place in the queue at once, while the rest of the prompt's `content` is still being gathered. */
async function askReviewer(
  { admitted, change, exported, part, position }: PromptContent,
  content: Promise<PromptContent>,
  choice: WorkerChoice,
  job: RunningJob,
): Promise<PartResult> {
  const title = position?.title;
  const assignment = { ...assign(admitted, choice, reviewerSpec(change, exported, ANSWER_SCHEMA)), title };
  try {
    return await runWithFallback(job, assignment, async (run) => {
      const answer = await askForJson<Answer>(run, reviewPrompt(await content), validatorFor(ANSWER_SCHEMA));
      const { worker, compacted } = run.record;
      if (compacted) {
        job.note(
          `${worker} ran out of context during ${title ?? "the review"} and compacted it, so it may have lost sight of some of the diff. For smaller parts, lower limits.prompt_characters.`,
        );
      }
      return { part, worker, answer, declined: run.declined };
    });
  } catch (error) {
    return { part, worker: choice.worker.name, failure: failureOf(error) };
  }
}
