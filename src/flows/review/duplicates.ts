import { type Finding, SEVERITIES } from "../../contract/review.ts";
import { compact } from "./quote-search.ts";
import { sameness } from "./same-defect.ts";

/** The union of the reviewers' findings, most severe first. A merged finding keeps the other reviewer's words. */
export function mergeDuplicates(findings: Finding[]): Finding[] {
  const sorted = findings.toSorted(bySeverity);
  const pairs = sorted.flatMap((a, index) => sorted.slice(index + 1).map((b) => ({ a, b, score: scoreOf(a, b) })));
  const groups = new Map(sorted.map((finding) => [finding, [finding]]));
  // The surest pairs come first, so that a finding joins its twin and not a neighbour that is merely alike.
  for (const { a, b } of pairs.filter(({ score }) => score >= 1).sort((x, y) => y.score - x.score)) {
    const [first, second] = [groups.get(a), groups.get(b)] as [Finding[], Finding[]];
    if (first === second || !first.every((one) => second.every((other) => scoreOf(one, other) > 0))) continue;
    const joined = [...first, ...second].sort(bySeverity);
    for (const finding of joined) groups.set(finding, joined);
  }
  return [...new Set(groups.values())].map(merge).sort(bySeverity);
}

function merge([first, ...others]: Finding[]): Finding {
  const main = first as Finding;
  return {
    ...main,
    found_by: [...new Set([main, ...others].flatMap(({ found_by }) => found_by))].sort(),
    also: others
      .filter((other) => other.title !== main.title || other.body !== main.body || !overlap(main, other))
      .map(({ found_by: [worker = ""], title, body, file, line_start }) => ({ worker, title, body, file, line_start })),
  };
}

function bySeverity(a: Finding, b: Finding): number {
  const rank = ({ grounding, severity }: Finding): number =>
    SEVERITIES.indexOf(severity) + (grounding === "unverified" ? 10 : 0);
  return (
    rank(a) - rank(b) ||
    (a.file < b.file ? -1 : a.file > b.file ? 1 : 0) ||
    a.line_start - b.line_start ||
    b.confidence - a.confidence
  );
}

/** 0 for two that cannot be the same, and 1 or more for two that seem to be. */
function scoreOf(a: Finding, b: Finding): number {
  if ((a.grounding === "unverified") !== (b.grounding === "unverified")) return 0;
  const isSamePlace = overlap(a, b);
  // A reviewer who lists two means two, unless it has repeated itself.
  if (a.found_by[0] === b.found_by[0] && !(isSamePlace && compact(a.title) === compact(b.title))) return 0;
  // The same mistake in two copies of some code needs two fixes.
  if (!isSamePlace && compact(a.quote) === compact(b.quote)) return 0;
  return sameness(a, b, isSamePlace ? "same lines" : a.file === b.file ? "same file" : "elsewhere");
}

function overlap(a: Finding, b: Finding): boolean {
  if (a.file !== b.file || a.side !== b.side) return false;
  return a.grounding === "unverified"
    ? compact(a.quote) === compact(b.quote)
    : a.line_start <= b.line_end && b.line_start <= a.line_end;
}
