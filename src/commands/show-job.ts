import { hasFindings, isFinal, needsCaller } from "../contract/job.ts";
import type { ReviewResult } from "../contract/review.ts";
import { type JobRecord, markRead } from "../jobs/job-record.ts";
import { claimNotice } from "../jobs/notices.ts";
import { viewOf } from "../jobs/view.ts";
import { errorReport, exitCodeFor, hasOnlyError, holdsModelOutput, jobReport } from "../report/job.ts";
import { toSarif } from "../report/sarif.ts";
import { usage } from "../system/errors.ts";
import type { Call, Outcome } from "./call.ts";

/** Shows a job to its reader. After this it is not unread, and that conversation needs no notice of it. */
export function present(record: JobRecord, { name, input, caller }: Call): Outcome {
  if (input.format === "sarif" && !hasFindings(record.kind)) {
    throw usage(`SARIF is for reviews, and ${record.id} is not one.`);
  }
  if (isFinal(record.state)) markRead(record.id);
  if (needsCaller(record) && caller.session === record.session) claimNotice(record);

  const job = viewOf(record);
  const outcome = { json: job, code: exitCodeFor(job), job: job.id, fromWorker: holdsModelOutput(job) };
  const details = name === "result" || name === "wait";
  if (input.format === "sarif") {
    return { ...outcome, text: "", json: toSarif(job, job.result as ReviewResult | null), isJson: true };
  }
  if (!details && hasOnlyError(job)) {
    return { ...outcome, text: errorReport(job, ` [${job.id}]`), isError: true, fromWorker: false };
  }
  return { ...outcome, text: jobReport(job, { details }) };
}
