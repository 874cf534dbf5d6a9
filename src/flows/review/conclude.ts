import type { Coverage, Finding, ReviewResult, Severity } from "../../contract/review.ts";
import type { Failure } from "../../system/errors.ts";
import { scrub } from "./grounding.ts";
import type { Material } from "./material.ts";
import type { Answer } from "./prompts.ts";
import type { Piece } from "./split.ts";

/** What came of giving one part to one reviewer. */
export interface Reading {
  part: Piece[];
  worker: string;
  answer?: Answer;
  failure?: Failure;
}

interface Outcome extends Pick<ReviewResult, "findings" | "refuted" | "dismissed" | "target"> {
  readings: Reading[];
  material: Material;
  failOn?: Severity;
}

export function conclude({ readings, material, failOn, findings, refuted, dismissed, target }: Outcome): ReviewResult {
  const coverage = [...coverageOf(readings), ...material.left].sort((a, b) => (a.file < b.file ? -1 : 1));
  const isIncomplete = readings.some(({ failure }) => failure) || coverage.some(({ status }) => status === "failed");
  return {
    verdict: isIncomplete ? "incomplete" : findings.length > 0 ? "findings" : "clean",
    summary: summaryOf(readings, coverage, target),
    target,
    findings: numbered(findings),
    coverage,
    refuted: numbered(refuted, findings.length),
    dismissed,
    secrets: material.secrets,
    changed_since: [],
    fail_on: failOn ?? null,
  };
}

export function numbered<T extends Finding>(findings: T[], after = 0): T[] {
  return findings.map((finding, index) => ({ ...finding, id: String(after + index + 1) }));
}

/** A file counts as reviewed when each part that holds some of it was answered by at least one reviewer. */
function coverageOf(readings: Reading[]): Coverage[] {
  const rows = new Map<string, Coverage>();
  for (const { part, worker, failure } of readings) {
    const status = readings.some((other) => other.part === part && other.answer) ? "reviewed" : "failed";
    const reason = failure ? `${worker} failed: ${failure.kind}` : null;
    for (const { file } of part) {
      const row = rows.get(file);
      if (!row || (row.status === "reviewed" && reason)) rows.set(file, { file, status, reason });
    }
  }
  return [...rows.values()];
}

function summaryOf(readings: Reading[], coverage: Coverage[], target: string): string {
  if (readings.length === 0) {
    return coverage.length === 0
      ? `Nothing to review in ${target}.`
      : "No changed file could go to a reviewer, so none was started.";
  }
  const isPanel = new Set(readings.map(({ worker }) => worker)).size > 1;
  const summaries = readings.flatMap(({ worker, answer }) =>
    answer?.summary.trim() ? [`${isPanel ? `${worker}: ` : ""}${scrub(answer.summary)}`] : [],
  );
  return [...new Set(summaries)].join("\n");
}
