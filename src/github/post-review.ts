import type { Finding, ReviewResult } from "../contract/review.ts";
import { refusal } from "../system/errors.ts";
import { count, paragraphs } from "../system/text/format.ts";
import { accepted, type Endpoint, list, send } from "./api.ts";
import { findingText, prose } from "./comment-text.ts";
import { earlierComments, type IsRetold, type News, newsOf, RULE, withKeys } from "./earlier-comments.ts";
import { type ChangedFile, placementOf } from "./placement.ts";
import type { Pull } from "./pull-request.ts";

export interface Posted {
  /** The review on GitHub. Null when there was nothing new to say. */
  url: string | null;
  inline: number;
  in_body: number;
  already_posted: number;
  /** Findings for which the body had no room. Posting again sends them. */
  left_out: number;
}

/** A finished review of a commit, and who made it. */
export interface Review extends ReviewResult {
  commit: string;
  reviewer: string;
}

// GitHub allows 65,536 characters, and the last line needs some.
const MAX_BODY = 60_000;
/** A review with many more times out, or trips the limit on creating content. */
const MAX_INLINE = 50;

/** Posts what is new in a review, as one review that neither approves nor requests changes. */
export async function postReview(endpoint: Endpoint, pull: Pull, review: Review, isRetold: IsRetold): Promise<Posted> {
  const under = (part: string): Endpoint => ({ ...endpoint, path: `${endpoint.path}/${part}` });
  const earlier = await earlierComments(endpoint, pull);
  const items = review.findings.flatMap((finding) => newsOf(finding, earlier, isRetold) ?? []);
  const already_posted = review.findings.length - items.length;
  if (items.length === 0 && (already_posted > 0 || earlier.some(({ keys }) => keys.includes(keyOfReview(review))))) {
    return { url: null, inline: 0, in_body: 0, already_posted, left_out: 0 };
  }
  // GitHub takes all of a review or none, and does not say which comment it could not place.
  for (let files = await list<ChangedFile>(under("files")); ; files = []) {
    const { body, comments, left_out } = compose(pull, review, items, files);
    const payload = { commit_id: review.commit, event: "COMMENT", body, comments };
    const reply = await send<{ html_url: string }>(under("reviews"), payload);
    if (reply.status === 422 && comments.length > 0) continue;
    if (reply.status === 422 && pull.head.sha !== review.commit) {
      throw refusal(
        `The pull request has moved on, and GitHub no longer takes a review of ${review.commit.slice(0, 10)}. Nothing was posted. Run \`tandem review --pr ${pull.number}\` again.`,
      );
    }
    const in_body = items.length - comments.length - left_out;
    return { url: accepted(reply).html_url, inline: comments.length, in_body, already_posted, left_out };
  }
}

function compose(
  pull: Pull,
  review: Review,
  items: News[],
  files: ChangedFile[],
): { body: string; comments: object[]; left_out: number } {
  const [comments, bodyKeys]: [object[], string[]] = [[], [keyOfReview(review)]];
  let [body, left_out] = [opening(pull, review, items.length), 0];
  for (const { finding, keys, isProofOnly } of items) {
    const placement = comments.length < MAX_INLINE && placementOf(finding, files);
    const text = findingText(finding, { isProofOnly, link: placement ? undefined : linkTo(pull, review, finding) });
    if (placement) comments.push({ ...placement, body: withKeys(text, keys) });
    else if (withKeys(body + text, bodyKeys).length > MAX_BODY) left_out++;
    else {
      body += RULE + text;
      bodyKeys.push(...keys);
    }
  }
  if (left_out > 0) body += `${RULE}${count(left_out, "more finding")} did not fit.`;
  return { body: withKeys(body, bodyKeys), comments, left_out };
}

function opening(
  { head }: Pull,
  { findings, verdict, summary, coverage, commit, reviewer, dismissed }: Review,
  news: number,
): string {
  const files = count(coverage.filter(({ status }) => status === "reviewed").length, "file");
  const earlier = news < findings.length ? `, ${findings.length - news} of them posted earlier` : "";
  const missed = coverage.filter(({ status }) => status !== "reviewed").map(({ file }) => `\`${file}\``);
  return paragraphs(
    `**Tandem: ${findings.length > 0 ? count(findings.length, "finding") : "no findings"} in ${files}${earlier}${dismissed > 0 ? `, and ${dismissed} dismissed` : ""}.** Written by a model, ${prose(reviewer)}, for ${commit}.`,
    head.sha !== commit && `The pull request has moved on to ${head.sha} since.`,
    verdict === "incomplete" && "**The review is incomplete.**",
    // It may speak of findings that have since been dismissed.
    dismissed === 0 && prose(summary),
    missed.length > 0 && prose(`Not reviewed: ${missed.join(", ")}`),
  );
}

function keyOfReview({ commit, verdict }: Review): string {
  return `${commit.slice(0, 16)}_${verdict}`;
}

function linkTo({ html_url }: Pull, { commit }: Review, { file, line_start, line_end }: Finding): string {
  const path = Buffer.from(file).toString("latin1");
  const encoded = path.replace(/[^\w./-]/g, (byte) => `%${byte.charCodeAt(0).toString(16).padStart(2, "0")}`);
  return `${html_url.replace(/\/pull\/\d+$/, "")}/blob/${commit}/${encoded}#L${line_start}-L${line_end}`;
}
