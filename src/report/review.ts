import type { Coverage, Finding, ReviewResult } from "../contract/review.ts";
import { count, oneLine } from "../system/text/format.ts";
import { exactly, literal, prose, type Report } from "./blocks.ts";
import { findingLine, findingReport, placeOf, titleOf } from "./finding.ts";
import { fileName } from "./text.ts";

const MAX_LISTED = 30;

export function reviewHeadline({ verdict, findings, coverage, declined }: ReviewResult): string {
  const reviewed = coverage.filter(({ status }) => status === "reviewed").length;
  const kinds = findings.map(({ grounding, proof }) => (grounding === "unverified" ? grounding : proof?.status));
  const counts = tally(kinds, ["proved", "not_reproduced", "inconclusive", "unverified"]);
  const found = findings.length > 0 ? count(findings.length, "finding") + (counts && ` (${counts})`) : "no findings";
  if (verdict === "incomplete") {
    return `Incomplete: ${found} in ${reviewed} of ${count(coverage.filter(({ status }) => status !== "skipped").length, "file")}`;
  }
  if (reviewed + findings.length === 0) return "Nothing to review";
  const doubt = findings.length === 0 && declined.length > 0 ? ", but the reviewer could not do all that it tried" : "";
  return `${found.replace(/^n/, "N")} in ${count(reviewed, "file")}${doubt}`;
}

/** A person gets low findings as one line each. `inFull` is for a worker, who may have to fix them. */
export function reviewBody(result: ReviewResult, { isPanel = false, inFull = false } = {}): Report {
  const { findings, refuted, dismissed, hidden, declined, secrets, summary, changed_since: changed } = result;
  const options = { isPanel, isRepeat: findings.some(({ status }) => status === "still_open") };
  const isBrief = ({ severity, proof }: Finding): boolean => severity === "low" && !proof && !inFull;
  const list = (some: Finding[]): Report => [
    some.filter((finding) => !isBrief(finding)).map((finding) => findingReport(finding, options)),
    literal(...some.filter(isBrief).map((finding) => `${finding.id}. ${titleOf(finding, options)}`)),
  ];
  const unverified = findings.filter(({ grounding }) => grounding === "unverified");
  const hasDropped = refuted.length + dismissed > 0;
  return [
    // The reviewer wrote its summary before any finding was dropped.
    hasDropped && findings.length > 0 && summary && "The reviewer's verdict, before findings were refuted or hidden:",
    (!hasDropped || findings.length > 0) && prose(summary),
    list(findings.filter(({ grounding }) => grounding !== "unverified")),
    unverified.length > 0 && ["Unverified, since the quoted code is not in the reviewed files:", list(unverified)],
    refuted.length > 0 &&
      literal(
        "Refuted by the verifier:",
        ...refuted.map((one) => `- ${placeOf(one)}  ${oneLine(one.title, 120)}: ${oneLine(one.reason, 300)}`),
      ),
    dismissed > 0 &&
      literal(`Hidden: ${count(dismissed, "dismissed finding")}`, ...hidden.map((one) => `- ${dismissalLine(one)}`)),
    declined.length > 0 && ["The reviewer was not allowed to do this:", exactly(declined.join("\n"))],
    literal(
      ...(result.coverage.length > 0 ? [`Target: ${oneLine(result.target)}`] : []),
      ...listLine(
        "Secrets in this change",
        secrets.map(({ file, line, kind }) => `${placeOf({ file, line_start: line ?? undefined })} (${kind})`),
      ),
      ...coverageLines(result.coverage),
      ...listLine("No longer as reviewed", changed.map(fileName)),
    ),
  ];
}

export function reviewSteps(id: string, { findings, pull_request }: ReviewResult): string {
  const open = findings.filter(({ grounding }) => grounding !== "unverified");
  const untried = open.filter(({ proof }) => !proof);
  // Low findings are tried only when they are named.
  const named = untried.every(({ severity }) => severity === "low") ? untried.map((one) => ` ${one.id}`).join("") : "";
  return [
    open.some(({ proof }) => proof?.test_patch) && `To see each proof's test and fix: \`tandem diff ${id}\``,
    untried.length > 0 && `To prove with tests: \`tandem prove ${id}${named}\``,
    open.length > 0 && `To fix: \`tandem fix ${id}\``,
    open.length > 0 && `To dismiss: \`tandem dismiss ${id} NUMBER\``,
    pull_request && `To post to the pull request: \`tandem post ${id}\``,
  ]
    .filter(Boolean)
    .join("\n");
}

export function dismissalLine(dismissal: Parameters<typeof findingLine>[0] & { reason: string | null }): string {
  return findingLine(dismissal) + (dismissal.reason ? `  (${oneLine(dismissal.reason, 200)})` : "");
}

export function coverageLines(coverage: Coverage[]): string[] {
  const entries = (wanted: Coverage["status"]): string[] =>
    coverage
      .filter(({ status, reason }) => status === wanted && reason)
      .map(({ file, reason }) => `${fileName(file)} (${oneLine(reason ?? "")})`);
  return [
    ...listLine("Could not be reviewed", entries("failed")),
    ...listLine("Not reviewed", entries("skipped")),
    ...listLine("Reviewed in part", entries("reviewed")),
  ];
}

export function listLine(label: string, items: string[], limit = MAX_LISTED): string[] {
  const more = items.length > limit ? `, and ${items.length - limit} more that --json lists` : "";
  return items.length > 0 ? [`${label}: ${items.slice(0, limit).join(", ")}${more}`] : [];
}

/** Such as "2 high, 1 low". */
export function tally<Kind extends string>(values: (Kind | undefined)[], order: readonly Kind[]): string {
  return order
    .filter((kind) => values.includes(kind))
    .map((kind) => `${values.filter((value) => value === kind).length} ${kind.replaceAll("_", " ")}`)
    .join(", ");
}
