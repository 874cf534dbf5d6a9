import { type Finding, SEVERITIES } from "../../contract/review.ts";
import { compact } from "./quote-search.ts";

const FILLER = new Set(
  "the and for that this with when from not are was has its but can will into does then than which because should would".split(
    " ",
  ),
);

/** The union of the reviewers' findings, most severe first. A merged finding keeps the other reviewer's words. */
export function mergeDuplicates(findings: Finding[]): Finding[] {
  const merged: Finding[] = [];
  for (const finding of [...findings].sort(bySeverity)) {
    const [twin] = merged
      .filter((other) => isDuplicate(other, finding))
      .sort((a, b) => likeness(b, finding) - likeness(a, finding));
    const [worker = ""] = finding.found_by;
    if (!twin) merged.push({ ...finding });
    else {
      twin.found_by = [...new Set([...twin.found_by, worker])].sort();
      if (twin.title !== finding.title || twin.body !== finding.body) {
        twin.also = [...twin.also, { worker, title: finding.title, body: finding.body }];
      }
    }
  }
  return merged;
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

function isDuplicate(a: Finding, b: Finding): boolean {
  const isUnverified = [a, b].map(({ grounding }) => grounding === "unverified");
  if (a.file !== b.file || a.side !== b.side || isUnverified[0] !== isUnverified[1]) return false;
  const samePlace = isUnverified[0]
    ? compact(a.quote) === compact(b.quote)
    : a.line_start <= b.line_end && b.line_start <= a.line_end;
  // One line can hold two defects. A reviewer who lists two there means two, unless it has repeated itself.
  const sameReviewer = b.found_by.some((worker) => a.found_by.includes(worker));
  return samePlace && (compact(a.title) === compact(b.title) || (!sameReviewer && likeness(a, b) >= 0.2));
}

/** The share of the shorter text's words that the other has too. */
function likeness(a: Finding, b: Finding): number {
  const [first, second] = [a, b].map(({ title, body }) => {
    const words = `${title} ${body}`.toLowerCase().match(/[\p{L}\p{N}]{3,}/gu) ?? [];
    return new Set(words.filter((word) => !FILLER.has(word)).map((word) => word.slice(0, 5)));
  }) as [Set<string>, Set<string>];
  return [...first].filter((word) => second.has(word)).length / Math.max(1, Math.min(first.size, second.size));
}
