import { type Finding, SEVERITIES } from "../../contract/review.ts";
import { attempt } from "../../system/errors.ts";
import { statePath } from "../../system/files/paths.ts";
import { listFolder, readRecord, remove, writeRecord } from "../../system/files/storage.ts";
import { digest } from "../../system/ids.ts";
import { compact } from "./quote-search.ts";
import { type Distance, sameness, type Wording } from "./same-defect.ts";

/** An earlier finding: its code, since line numbers change from one review to the next, and its words. */
export interface Remembered extends Wording, Pick<Finding, "side" | "surroundings" | "severity"> {
  line_start?: number;
  /** A digest of the whole file as it was reviewed. */
  version?: string;
  /** The same for the findings of one review. */
  seen_at?: string;
}

export interface Dismissal extends Remembered {
  reason: string | null;
  dismissed_at: string;
  /** The other findings that its review had in that file, which are other defects however alike they read. */
  neighbours?: Wording[];
}

const MAX_SEEN = 500;
const GRAVER_FACTOR = 1.5;

/** `repository` is the common git directory, so all worktrees share their dismissals. */
export function dismiss(repository: string, finding: Finding, reason: string | null): void {
  const seen = seenFindings(repository);
  const { version, seen_at } = seen.find((other) => keyOf(other) === keyOf(finding)) ?? {};
  const neighbours = seen.filter(
    (other) => seen_at && other.seen_at === seen_at && other.file === finding.file && other.title !== finding.title,
  );
  const record: Dismissal = {
    ...rememberedOf(finding),
    version,
    neighbours,
    reason,
    dismissed_at: new Date().toISOString(),
  };
  writeRecord(pathIn(repository, "dismissed", `${keyOf(finding)}.json`), record, { durable: true });
}

/** Takes back the dismissal of this finding, or else of the same defect in other words. */
export function restore(repository: string, finding: Remembered): void {
  const [best] = [...storedDismissals(repository)]
    .filter(
      ([, dismissal]) => placeOf(dismissal) === placeOf(finding) && likeness(dismissal, finding, "same lines") >= 1,
    )
    .sort(([, a], [, b]) => likeness(b, finding, "same lines") - likeness(a, finding, "same lines"));
  if (best) remove(best[0]);
}

export function isDismissed(repository: string, finding: Finding): boolean {
  return listDismissals(repository).some((dismissal) => keyOf(dismissal) === keyOf(finding));
}

/** 1 or more when a finding reads as the earlier one again. Hiding a graver one would cost most, so that takes more. */
export function likeness(
  earlier: Remembered & Pick<Dismissal, "neighbours">,
  finding: Remembered,
  distance: Distance,
): number {
  const score = sameness(earlier, finding, distance);
  if (earlier.neighbours?.some((other) => sameness(other, finding, distance) > score)) return 0;
  return SEVERITIES.indexOf(finding.severity) < SEVERITIES.indexOf(earlier.severity) ? score / GRAVER_FACTOR : score;
}

/** Newest first. */
export function listDismissals(repository: string): Dismissal[] {
  return [...storedDismissals(repository).values()].sort((a, b) => (a.dismissed_at < b.dismissed_at ? 1 : -1));
}

export function seenFindings(repository: string): Remembered[] {
  const anchors = attempt(() => readRecord<{ anchors: Remembered[] }>(pathIn(repository, "seen.json"))?.anchors) ?? [];
  // 0.1.0 stored no words with these.
  return anchors.map((anchor) => ({ ...anchor, title: anchor.title ?? "" }));
}

export function rememberSeen(repository: string, findings: (Finding & Pick<Remembered, "version">)[]): void {
  if (findings.length === 0) return;
  const seen_at = new Date().toISOString();
  const all = [
    ...findings.map((finding) => ({ ...rememberedOf(finding), version: finding.version, seen_at })),
    ...seenFindings(repository),
  ];
  const keys = all.map(keyOf);
  const anchors = all.filter((_, index) => keys.indexOf(keys[index] as string) === index).slice(0, MAX_SEEN);
  attempt(() => writeRecord(pathIn(repository, "seen.json"), { anchors }));
}

function storedDismissals(repository: string): Map<string, Dismissal> {
  const names = listFolder(pathIn(repository, "dismissed")).filter((name) => name.endsWith(".json"));
  return new Map(
    names.flatMap((name): [string, Dismissal][] => {
      const path = pathIn(repository, "dismissed", name);
      const dismissal = attempt(() => readRecord<Dismissal>(path));
      return dismissal ? [[path, dismissal]] : [];
    }),
  );
}

function rememberedOf({
  file,
  side,
  source,
  surroundings,
  severity,
  title,
  body,
  recommendation,
  line_start,
}: Finding): Remembered {
  return { file, side, source, surroundings, severity, title, body, recommendation, line_start };
}

function placeOf({ file, side, source, surroundings }: Remembered): string {
  return [file, side, compact(source.join("")), surroundings].join("\0");
}

function keyOf(finding: Remembered): string {
  return digest(`${placeOf(finding)}\0${finding.title}`);
}

function pathIn(repository: string, ...parts: string[]): string {
  return statePath("repositories", digest(repository), ...parts);
}
