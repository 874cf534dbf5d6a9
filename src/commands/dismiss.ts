import { isReview } from "../contract/job.ts";
import type { ReviewResult } from "../contract/review.ts";
import { refuseInsideWorker } from "../flows/host-rights.ts";
import { dismiss, restore } from "../flows/review/dismissals.ts";
import { findRepository, notARepository } from "../git/repository.ts";
import { viewOf } from "../jobs/view.ts";
import { fileName } from "../report/markdown.ts";
import { usage } from "../system/errors.ts";
import { count } from "../system/text/format.ts";
import type { Call, Outcome } from "./call.ts";
import { namedJob } from "./job-lookup.ts";

export async function dismissFinding(call: Call): Promise<Outcome> {
  refuseInsideWorker();
  const { input } = call;
  const job = viewOf(await namedJob(call));
  if (!isReview(job.kind) || !job.result) throw usage(`${job.id} is not a finished review.`);
  const { findings, refuted } = job.result as ReviewResult;
  const finding = [...findings, ...refuted].find(({ id }) => id === input.finding);
  if (!finding) {
    throw usage(
      `${job.id} has no finding "${input.finding}". It has ${count(findings.length, "finding")}, numbered from 1.`,
    );
  }
  if (finding.grounding === "unverified") {
    throw usage(
      `Finding ${finding.id} is unverified, so there is no code to remember it by. It never blocks anything.`,
    );
  }
  const repository = await findRepository(job.workspace);
  if (!repository) throw notARepository(job.workspace);

  const place = `${fileName(finding.file)}:${finding.line_start}`;
  if (input.restore) restore(repository.commonDir, finding);
  else dismiss(repository.commonDir, finding, input.prompt ?? null);
  const text = input.restore
    ? `Findings at ${place} will be shown again.`
    : `Dismissed. Reviews and the gate will hide findings at ${place} while that code is unchanged. --restore takes this back.`;
  return { text, json: { ...job, dismissal: { finding: finding.id, dismissed: !input.restore } }, code: 0 };
}
