import { type Finding, type ReviewResult, SEVERITIES } from "../../contract/review.ts";
import { digest } from "../../system/ids.ts";
import { type Dismissal, likeness, listDismissals, type Remembered, rememberSeen, seenFindings } from "./dismissals.ts";
import type { ReviewedFiles } from "./grounding.ts";
import { compact, type SearchableFile, type Span } from "./quote-search.ts";

/** How many lines more than the remembered ones a finding may quote, in a file that has changed since. */
const SLACK_LINES = 4;
const NEARBY_LINES = 10;

/** Takes out what the user has dismissed, and marks what an earlier review has already shown. */
export async function compareWithEarlier(
  repository: string,
  findings: Finding[],
  reviewed: ReviewedFiles,
): Promise<Pick<ReviewResult, "findings" | "hidden">> {
  const result: Pick<ReviewResult, "findings" | "hidden"> = { findings: [], hidden: [] };
  if (findings.length === 0) return result;
  const scoresOf = (earlier: Remembered): Promise<number[]> =>
    Promise.all(findings.map((finding) => scoreOf(earlier, finding, reviewed)));
  const dismissed = new Map<number, Dismissal>();
  for (const dismissal of listDismissals(repository)) {
    // A dismissal is of one defect, so it hides only the finding that is most like it.
    const scores = (await scoresOf(dismissal)).map((score, index) => (dismissed.has(index) ? 0 : score));
    if (Math.max(...scores) >= 1) dismissed.set(scores.indexOf(Math.max(...scores)), dismissal);
  }
  const seen = await Promise.all(seenFindings(repository).map(scoresOf));

  for (const [index, finding] of findings.entries()) {
    const { severity, title, file, line_start, line_end } = finding;
    const dismissal = dismissed.get(index);
    if (dismissal) result.hidden.push({ severity, title, file, line_start, line_end, reason: dismissal.reason });
    else
      result.findings.push({
        ...finding,
        status: seen.some((scores) => (scores[index] as number) >= 1) ? "still_open" : "new",
      });
  }
  return result;
}

/** The dismissals whose code still stands in one of the files. */
export async function standingDismissals(
  repository: string,
  files: string[],
  reviewed: ReviewedFiles,
): Promise<(Dismissal & { line: number })[]> {
  const standing: (Dismissal & { line: number })[] = [];
  const names = new Map(
    files.flatMap((file): [string, string][] => [
      [reviewed.formerName(file), file],
      [file, file],
    ]),
  );
  for (const dismissal of listDismissals(repository)) {
    const file = names.get(dismissal.file);
    const [span] = file ? spansOf(dismissal, (await reviewed.read(file))[dismissal.side]) : [];
    if (file && span) standing.push({ ...dismissal, file, line: span.start });
  }
  return standing;
}

export async function remember(repository: string, findings: Finding[], reviewed: ReviewedFiles): Promise<void> {
  const grounded = findings.filter(({ grounding }) => grounding !== "unverified");
  const versioned = grounded.map(async (finding) => ({
    ...finding,
    version: versionOf((await reviewed.read(finding.file))[finding.side]),
  }));
  rememberSeen(repository, await Promise.all(versioned));
}

/** 1 or more when a finding is the earlier one again: its code still stands, whole, and the words are about the same defect. */
async function scoreOf(earlier: Remembered, finding: Finding, reviewed: ReviewedFiles): Promise<number> {
  if (finding.grounding === "unverified" || earlier.side !== finding.side) return 0;
  const searchable = (await reviewed.read(finding.file))[finding.side];
  const spans = spansOf(earlier, searchable);
  if (spans.length === 0) return 0;
  // Code may move to another file, but a copy of it there is new code.
  const isSameFile = [finding.file, reviewed.formerName(finding.file)].includes(earlier.file);
  if (
    !isSameFile &&
    spansOf({ ...earlier, surroundings: null }, (await reviewed.read(earlier.file))[earlier.side]).length > 0
  )
    return 0;

  const span = spans.find(({ start, end }) => start <= finding.line_end && finding.line_start <= end);
  const isCopy = !span && compact(finding.source.join("")).includes(compact(earlier.source.join("")));
  // Where the file has changed, a finding that reaches beyond the remembered lines may well be about new code.
  const isFileUnchanged = earlier.version !== undefined && earlier.version === versionOf(searchable);
  if (isCopy || !(isFileUnchanged || (span && staysWithin(earlier, span, finding)))) return 0;
  if (!earlier.title) return 1;
  const nearby = searchable?.slice({
    start: Math.max(1, finding.line_start - NEARBY_LINES),
    end: finding.line_end + NEARBY_LINES,
  });
  return likeness(
    earlier.body === undefined ? { ...earlier, source: nearby ?? [] } : earlier,
    finding,
    span ? "same lines" : "same file",
  );
}

function staysWithin(earlier: Remembered, { start, end }: Span, finding: Finding): boolean {
  const shares = (lines: string[], whole: string): boolean =>
    lines.map(compact).some((line) => /[\p{L}\p{N}]/u.test(line) && compact(whole).includes(line));
  const quoted = finding.quote.replace(/^\s*(\d+ )?[+|-]/gm, "").split("\n");
  // A graver finding that takes in other lines too is probably about those.
  const slack = SEVERITIES.indexOf(finding.severity) < SEVERITIES.indexOf(earlier.severity) ? 0 : SLACK_LINES;
  return (
    (shares(earlier.source, finding.quote) || shares(quoted, earlier.source.join(""))) &&
    Math.max(0, start - finding.line_start) + Math.max(0, finding.line_end - end) <= slack
  );
}

/** Where the remembered lines stand, whole. */
function spansOf({ source, surroundings }: Remembered, searchable?: SearchableFile): Span[] {
  return (searchable?.find(source.join("\n")) ?? []).filter(
    (span) =>
      compact(searchable?.slice(span).join("") ?? "") === compact(source.join("")) &&
      (surroundings === null || surroundings === digest(searchable?.around(span) ?? "")),
  );
}

function versionOf(searchable?: SearchableFile): string {
  return digest(searchable?.lines.join("\n") ?? "");
}
