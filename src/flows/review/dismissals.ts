import { type Finding, SEVERITIES } from "../../contract/review.ts";
import { attempt } from "../../system/errors.ts";
import { statePath } from "../../system/files/paths.ts";
import { listFolder, readRecord, remove, writeRecord } from "../../system/files/storage.ts";
import { digest } from "../../system/ids.ts";
import type { ReviewedFiles } from "./grounding.ts";
import { compact } from "./quote-search.ts";

/** A finding is remembered by its code, since its words and its line numbers change from one review to the next. */
type Anchor = Pick<Finding, "file" | "side" | "source" | "surroundings" | "severity">;

const MAX_SEEN = 500;
/** How many lines more than the remembered ones a finding may quote and still be the same. */
const SLACK_LINES = 4;

/** `repository` is the common git directory, so all worktrees share one memory. */
function memoryPath(repository: string, ...parts: string[]): string {
  return statePath("repositories", digest(repository), ...parts);
}

function anchorOf({ file, side, source, surroundings, severity }: Anchor): Anchor {
  return { file, side, source, surroundings, severity };
}

function keyOf({ file, side, source, surroundings }: Anchor): string {
  return digest([file, side, compact(source.join("")), surroundings].join("\0"));
}

export function dismiss(repository: string, finding: Finding, reason: string | null): void {
  const record = { ...anchorOf(finding), title: finding.title, reason, dismissed_at: new Date().toISOString() };
  writeRecord(memoryPath(repository, "dismissed", `${keyOf(finding)}.json`), record, { durable: true });
}

export function restore(repository: string, finding: Finding): void {
  remove(memoryPath(repository, "dismissed", `${keyOf(finding)}.json`));
}

/** Takes out what the user has dismissed, and marks what an earlier review has already shown. */
export async function recall(repository: string, findings: Finding[], reviewed: ReviewedFiles): Promise<Finding[]> {
  if (findings.length === 0) return [];
  const names = listFolder(memoryPath(repository, "dismissed")).filter((name) => name.endsWith(".json"));
  const dismissed = names.flatMap(
    (name) => attempt(() => readRecord<Anchor>(memoryPath(repository, "dismissed", name))) ?? [],
  );
  const seen = readSeen(repository);
  const matchesAny = async (anchors: Anchor[], finding: Finding): Promise<boolean> =>
    (await Promise.all(anchors.map((anchor) => matches(anchor, finding, reviewed)))).includes(true);

  const kept: Finding[] = [];
  for (const finding of findings) {
    if (!(await matchesAny(dismissed, finding))) {
      kept.push({ ...finding, status: (await matchesAny(seen, finding)) ? "still_open" : "new" });
    }
  }
  return kept;
}

export function remember(repository: string, findings: Finding[]): void {
  const anchors = findings.filter(({ grounding }) => grounding !== "unverified").map(anchorOf);
  if (anchors.length === 0) return;
  const unique = new Map([...anchors, ...readSeen(repository)].map((anchor) => [keyOf(anchor), anchor]));
  attempt(() => writeRecord(memoryPath(repository, "seen.json"), { anchors: [...unique.values()].slice(0, MAX_SEEN) }));
}

function readSeen(repository: string): Anchor[] {
  return attempt(() => readRecord<{ anchors: Anchor[] }>(memoryPath(repository, "seen.json"))?.anchors) ?? [];
}

/** Whether the remembered code still stands, whole, at the place that the finding is about. */
async function matches(anchor: Anchor, finding: Finding, reviewed: ReviewedFiles): Promise<boolean> {
  if (finding.grounding === "unverified" || anchor.side !== finding.side) return false;
  const code = anchor.source.join("\n");
  const [remembered, quoted] = [compact(code), compact(finding.quote)];
  const overlaps = (parts: string[], whole: string): boolean =>
    parts.map(compact).some((part) => /[\p{L}\p{N}]/u.test(part) && whole.includes(part));
  if (
    !overlaps(anchor.source, quoted) &&
    !overlaps(finding.quote.replace(/^\s*(\d+ )?[+|-]/gm, "").split("\n"), remembered)
  ) {
    return false;
  }
  // A graver finding that takes in other lines too is probably about those.
  const slack = SEVERITIES.indexOf(finding.severity) < SEVERITIES.indexOf(anchor.severity) ? 0 : SLACK_LINES;
  // Code may move to another file, but a copy of it there is new code.
  const hasLeft = async (): Promise<boolean> => !(await reviewed.read(anchor.file))[anchor.side]?.find(code).length;
  if (![finding.file, reviewed.formerName(finding.file)].includes(anchor.file) && !(await hasLeft())) return false;

  const searchable = (await reviewed.read(finding.file))[finding.side];
  return (searchable?.find(code) ?? []).some(
    (span) =>
      compact(searchable?.slice(span).join("") ?? "") === remembered &&
      span.start <= finding.line_end &&
      finding.line_start <= span.end &&
      Math.max(0, span.start - finding.line_start) + Math.max(0, finding.line_end - span.end) <= slack &&
      (anchor.surroundings === null || anchor.surroundings === digest(searchable?.around(span) ?? "")),
  );
}
