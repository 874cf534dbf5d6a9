import type { Coverage, Finding, ReviewResult } from "../contract/review.ts";
import { count } from "../system/text/format.ts";
import { code, fileName, indented, inline, paragraphs } from "./markdown.ts";

const MAX_SOURCE_LINES = 12;
const MAX_SOURCE_WIDTH = 200;
const MAX_LISTED = 30;

export function reviewHeadline({ verdict, findings, coverage }: ReviewResult): string {
  const reviewed = coverage.filter(({ status }) => status === "reviewed").length;
  const unverified = findings.filter(({ grounding }) => grounding === "unverified").length;
  const grounded = findings.length - unverified;
  const found =
    (grounded > 0 ? count(grounded, "finding") : `no ${unverified > 0 ? "grounded " : ""}findings`) +
    (unverified > 0 ? ` (${unverified} unverified)` : "");
  if (verdict === "incomplete") {
    return `Incomplete: ${found} in ${reviewed} of ${count(coverage.filter(({ status }) => status !== "skipped").length, "file")}`;
  }
  return reviewed === 0 ? "Nothing to review" : `${found.replace(/^n/, "N")} in ${count(reviewed, "file")}`;
}

export function reviewBody(result: ReviewResult, isPanel: boolean): string {
  const { findings, refuted, dismissed, secrets, changed_since: changed } = result;
  const isRepeat = findings.some(({ status }) => status === "still_open");
  const show = (finding: Finding): string[] => renderFinding(finding, { isPanel, isRepeat });
  const unverified = findings.filter(({ grounding }) => grounding === "unverified");
  return paragraphs(
    ...findings.filter(({ grounding }) => grounding !== "unverified").map(show),
    unverified.length > 0 && "Unverified, since the quoted code is not in the reviewed files:",
    ...unverified.map(show),
    refuted.length > 0 && [
      "Refuted by the verifier:",
      ...refuted.map(
        (finding) => `- ${placeOf(finding)}  ${inline(finding.title, 120)}: ${inline(finding.reason, 300)}`,
      ),
    ],
    // With findings, the summary repeats them, or speaks of ones that were since dismissed or refuted.
    findings.length + refuted.length + dismissed === 0 && indented(result.summary, ""),
    [
      ...(result.coverage.length > 0 ? [`Target: ${inline(result.target)}`] : []),
      ...listLine(
        "Secrets in this change",
        secrets.map(({ file, line, kind }) => `${fileName(file)}${line ? `:${line}` : ""} (${kind})`),
      ),
      ...coverageLines(result.coverage),
      ...listLine("No longer as reviewed", changed.map(fileName)),
      ...(dismissed > 0 ? [`Hidden: ${count(dismissed, "dismissed finding")}`] : []),
    ],
  );
}

export function coverageLines(coverage: Coverage[]): string[] {
  const entry = ({ file, reason }: Coverage): string => `${fileName(file)} (${reason})`;
  return [
    ...listLine("Could not be reviewed", coverage.filter(({ status }) => status === "failed").map(entry)),
    ...listLine("Not reviewed", coverage.filter(({ status }) => status === "skipped").map(entry)),
  ];
}

export function renderFinding(finding: Finding, { isPanel = false, isRepeat = false } = {}): string[] {
  const { id, severity, source, verification, line_start: start } = finding;
  const indent = " ".repeat(id.length + 2);
  const tags = [
    finding.side === "old" && "removed code",
    isRepeat && finding.grounding !== "unverified" && finding.status.replace("_", " "),
    isPanel && `found by ${finding.found_by.join(" and ")}`,
    verification?.replace("_", " "),
  ].filter(Boolean);
  const shown = source.slice(0, MAX_SOURCE_LINES).map((line, index) => {
    const text = line.length > MAX_SOURCE_WIDTH ? `${line.slice(0, MAX_SOURCE_WIDTH)}…` : line;
    return `${String(start + index).padStart(String(finding.line_end).length)} | ${text.slice(sharedIndent(source))}`;
  });
  if (source.length > shown.length) shown.push(`… and ${count(source.length - shown.length, "more line")}`);
  return [
    `${id}. ${severity}  ${placeOf(finding)}  ${inline(finding.title)}${tags.length > 0 ? `  (${tags.join(", ")})` : ""}`,
    ...(shown.length > 0 ? code(shown, indent) : []),
    ...indented(finding.body, indent),
    ...(finding.recommendation
      ? indented(`Fix:${/^(`|~){3}/.test(finding.recommendation) ? "\n" : " "}${finding.recommendation}`, indent)
      : []),
    ...finding.also.map(({ worker, title, body }) => `${indent}Also from ${worker}: ${inline(`${title}. ${body}`)}`),
  ];
}

function placeOf({ file, line_start, line_end }: Finding): string {
  return `${fileName(file)}:${line_start}${line_end > line_start ? `-${line_end}` : ""}`;
}

function sharedIndent(lines: string[]): number {
  return Math.min(
    MAX_SOURCE_WIDTH / 2,
    ...lines
      .slice(0, MAX_SOURCE_LINES)
      .filter((line) => line.trim())
      .map((line) => line.search(/\S/)),
  );
}

function listLine(label: string, items: string[]): string[] {
  const more = items.length > MAX_LISTED ? `, and ${items.length - MAX_LISTED} more that --json lists` : "";
  return items.length > 0 ? [`${label}: ${items.slice(0, MAX_LISTED).join(", ")}${more}`] : [];
}
