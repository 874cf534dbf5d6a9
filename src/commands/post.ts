import type { Finding, ReviewResult } from "../contract/review.ts";
import { refuseInsideWorker } from "../flows/host-rights.ts";
import { listDismissals } from "../flows/review/dismissals.ts";
import { sameness, type Wording } from "../flows/review/same-defect.ts";
import { findRepository, notARepository } from "../git/repository.ts";
import { get } from "../github/api.ts";
import { type Posted, postReview } from "../github/post-review.ts";
import { type Pull, pullEndpoint } from "../github/pull-request.ts";
import { reviewOf, viewOf } from "../jobs/view.ts";
import { refusal, usage } from "../system/errors.ts";
import { statePath } from "../system/files/paths.ts";
import { digest } from "../system/ids.ts";
import { enterQueue } from "../system/processes/lock-queue.ts";
import { count } from "../system/text/format.ts";
import { rememberKeys } from "../system/text/secrets.ts";
import type { Call, Outcome } from "./call.ts";
import { namedOrLatestJob } from "./job-lookup.ts";

export async function post(call: Call): Promise<Outcome> {
  refuseInsideWorker();
  rememberKeys(process.env);
  const { pr } = call.input;
  const record = await namedOrLatestJob(call, (job) => isPostable(reviewOf(job), pr), "review to post");
  const { id, workspace } = record;
  const result = reviewOf(record);
  if (!result) throw usage(`${id} is not a finished review.`);
  const { commit, pull_request: reviewed } = result;
  if (!commit) throw usage(`${id} reviewed no commit. Push the work, then run \`tandem review --pr NUMBER\`.`);
  const reference = pr ?? reviewed?.url;
  if (!reference) throw usage(`${id} is not a review of a pull request. Name the one to post it to with --pr.`);
  const repository = await findRepository(workspace);
  if (!repository) throw notARepository(workspace);

  const endpoint = await pullEndpoint(repository, reference);
  const pull = await get<Pull>(endpoint);
  const head_moved = pull.head.sha !== commit;
  if (head_moved && reviewed?.url !== pull.html_url) {
    throw refusal(
      `${id} reviewed ${commit.slice(0, 10)}, but pull request ${pull.number} is at ${pull.head.sha.slice(0, 10)}. Push that commit, or run \`tandem review --pr ${pull.number}\`.`,
    );
  }
  const { worker, model } = viewOf(record);
  const review = { ...withoutDismissed(result, repository.commonDir), commit, reviewer: model ?? worker ?? "unknown" };
  // Two posts at once would each find the other's comments missing.
  const leave = await enterQueue(statePath("queues", `post-${digest(pull.html_url)}`), {
    limit: 1,
    signal: call.signal,
  });
  const posted = await postReview(endpoint, pull, review, isRetold).finally(leave);
  const moved = `The pull request has moved on since that review. To review it as it is now: \`tandem review --pr ${pull.number}\``;
  return {
    text: [describe(id, pull, posted), ...(head_moved ? [moved] : [])].join("\n"),
    json: { job: id, pull_request: pull.html_url, ...posted, head_moved },
    code: 0,
    job: id,
  };
}

function isPostable(result: ReviewResult | null, reference?: string): boolean {
  const number = reference && /(?:^#?|\/pull\/)(\d+)/.exec(reference)?.[1];
  if (!result?.pull_request) return Boolean(reference && result?.commit);
  return !number || result.pull_request.number === Number(number);
}

/** The user may have dismissed findings since the review. */
function withoutDismissed(result: ReviewResult, repository: string): ReviewResult {
  const wordsOf = ({ file, title, source }: Wording): string => JSON.stringify([file, title, source]);
  const dismissed = listDismissals(repository).map(wordsOf);
  const findings = result.findings.filter((finding) => !dismissed.includes(wordsOf(finding)));
  return { ...result, findings, dismissed: result.dismissed + result.findings.length - findings.length };
}

function isRetold(finding: Finding, text: string): boolean {
  return sameness({ ...finding, title: "", body: text, recommendation: "" }, finding, "same lines") >= 1;
}

function describe(id: string, pull: Pull, { url, inline, in_body, already_posted, left_out }: Posted): string {
  if (!url) return `Nothing was posted: ${pull.html_url} already has everything in ${id}.`;
  const parts = [
    inline > 0 && count(inline, "inline comment"),
    in_body > 0 && `${count(in_body, "finding")} in its body`,
    already_posted > 0 && `${already_posted} posted earlier`,
    left_out > 0 && `${left_out} that did not fit, which \`tandem post ${id}\` sends next`,
  ].filter(Boolean);
  return `Posted ${id} (${parts.join(", ") || "no findings"}): ${url}`;
}
