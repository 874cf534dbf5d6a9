import type { Coverage, Finding, ReviewResult, Severity } from "../../contract/review.ts";
import type { Target } from "../../git/target.ts";
import { isUncommitted } from "../../git/target.ts";
import type { Failure } from "../../system/errors.ts";
import { scrub } from "./grounding.ts";
import type { ReviewInput } from "./input.ts";
import type { Answer } from "./prompts.ts";
import type { Piece } from "./split.ts";

/** What came of giving one part to one reviewer. */
export interface PartResult {
  part: Piece[];
  worker: string;
  answer?: Answer;
  failure?: Failure;
  declined?: string[];
}

interface Outcome extends Pick<ReviewResult, "findings" | "refuted" | "hidden"> {
  target: Target;
  partResults: PartResult[];
  reviewInput: ReviewInput;
  failOn?: Severity;
}

export function conclude({
  partResults,
  reviewInput,
  failOn,
  findings,
  refuted,
  hidden,
  target,
}: Outcome): ReviewResult {
  const coverage = [...coverageOf(partResults), ...reviewInput.left].sort((a, b) => (a.file < b.file ? -1 : 1));
  const isIncomplete = partResults.some(({ failure }) => failure) || coverage.some(({ status }) => status === "failed");
  return {
    verdict: isIncomplete ? "incomplete" : findings.length > 0 ? "findings" : "clean",
    summary: summaryOf(partResults, coverage, target.description),
    target: target.description,
    findings: numbered(findings),
    coverage,
    refuted: numbered(refuted, findings.length),
    dismissed: hidden.length,
    hidden,
    declined: [...new Set(partResults.flatMap(({ declined = [] }) => declined.map(scrub)))],
    commit: isUncommitted(target) ? null : target.head,
    pull_request: target.pullRequest ?? null,
    secrets: reviewInput.secrets,
    changed_since: [],
    fail_on: failOn ?? null,
  };
}

export function numbered<T extends Finding>(findings: T[], after = 0): T[] {
  return findings.map((finding, index) => ({ ...finding, id: String(after + index + 1) }));
}

/** A file counts as reviewed when each part that holds some of it was answered by at least one reviewer. */
function coverageOf(partResults: PartResult[]): Coverage[] {
  const rows = new Map<string, Coverage>();
  for (const { part, worker, failure } of partResults) {
    const status = partResults.some((other) => other.part === part && other.answer) ? "reviewed" : "failed";
    for (const { file, isNameOnly } of part) {
      const reason = failure
        ? `${worker} failed: ${failure.kind}`
        : isNameOnly
          ? "deleted, and shown by name only"
          : null;
      const row = rows.get(file);
      if (!row || (row.status === "reviewed" && reason)) rows.set(file, { file, status, reason });
    }
  }
  return [...rows.values()];
}

function summaryOf(partResults: PartResult[], coverage: Coverage[], target: string): string {
  if (partResults.length === 0) {
    return coverage.length === 0
      ? `Nothing to review in ${target}.`
      : "No changed file could go to a reviewer, so none was started.";
  }
  const isPanel = new Set(partResults.map(({ worker }) => worker)).size > 1;
  const summaries = partResults.flatMap(({ worker, answer }) =>
    answer?.summary.trim() ? [`${isPanel ? `${worker}: ` : ""}${scrub(answer.summary)}`] : [],
  );
  return [...new Set(summaries)].join("\n");
}
