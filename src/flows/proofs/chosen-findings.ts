import { hasFindings, isFinal } from "../../contract/job.ts";
import type { Finding, ReviewResult } from "../../contract/review.ts";
import type { Repository } from "../../git/repository.ts";
import { findJob, latestJob } from "../../jobs/lookup.ts";
import { reviewOf } from "../../jobs/view.ts";
import { recoverIfCrashed } from "../../lifecycle/recovery.ts";
import { refusal, usage } from "../../system/errors.ts";
import { count } from "../../system/text/format.ts";
import type { AdmittedRequest } from "../admission.ts";
import { isDismissed } from "../review/dismissals.ts";

export interface ChosenFindings {
  /** The review's job. */
  id: string;
  result: ReviewResult;
  /** Those that the request names, or else all that are grounded and have not been dismissed since. */
  findings: Finding[];
  areNamed: boolean;
}

/** The review that `prove` or `fix` is about: the named one, or else the workspace's latest that has findings. */
export async function chooseFindings({ request, workspace, repository }: AdmittedRequest): Promise<ChosenFindings> {
  const { job, findings: named = [] } = request.input;
  const record = await recoverIfCrashed(
    job
      ? findJob(job, workspace)
      : latestJob(workspace, (other) => !!reviewOf(other)?.findings.length, "review with findings"),
  );
  const { id } = record;
  if (hasFindings(record.kind) && !isFinal(record.state)) throw refusal(`${id} has not ended. Wait for it first.`);
  const result = reviewOf(record);
  if (!result) throw usage(`${id} is not a finished review.`);
  if (record.workspace !== workspace) throw usage(`${id} reviewed ${record.workspace}. Run this there, or give --cwd.`);

  const unknown = named.find((number) => !result.findings.some((finding) => finding.id === number));
  if (unknown !== undefined) {
    throw usage(
      `${id} has no finding "${unknown}". It has ${count(result.findings.length, "finding")}, numbered from 1.`,
    );
  }
  const { commonDir } = repository as Repository;
  const findings = result.findings.filter((finding) =>
    named.length > 0
      ? named.includes(finding.id)
      : finding.grounding !== "unverified" && !isDismissed(commonDir, finding),
  );
  return { id, result, findings, areNamed: named.length > 0 };
}

/** A finding as a worker is told of it. */
export function statementOf({ id, file, line_start, side, title, body, recommendation, source }: Finding): string {
  const code = source.join("\n").slice(0, 2000);
  return JSON.stringify(
    { id, file, line: line_start, removed: side === "old" || undefined, title, body, recommendation, code },
    null,
    1,
  );
}
