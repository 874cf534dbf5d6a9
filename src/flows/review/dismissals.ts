import type { Finding } from "../../contract/review.ts";
import { attempt } from "../../system/errors.ts";
import { statePath } from "../../system/files/paths.ts";
import { listFolder, readRecord, remove, writeRecord } from "../../system/files/storage.ts";
import { digest } from "../../system/ids.ts";
import { compact } from "./quote-search.ts";
import { sameness, type Wording } from "./same-defect.ts";

/** An earlier finding: its code, since line numbers change from one review to the next, and its words. */
export interface Remembered extends Wording, Pick<Finding, "side" | "surroundings" | "severity"> {
  line_start?: number;
  /** A digest of the whole file as it was reviewed. */
  version?: string;
}

export interface Dismissal extends Remembered {
  reason: string | null;
  dismissed_at: string;
}

const MAX_SEEN = 500;

/** `repository` is the common git directory, so all worktrees share their dismissals. */
export function dismiss(repository: string, finding: Finding, reason: string | null): void {
  const version = seenFindings(repository).find((seen) => keyOf(seen) === keyOf(finding))?.version;
  const record: Dismissal = { ...rememberedOf(finding), version, reason, dismissed_at: new Date().toISOString() };
  writeRecord(pathIn(repository, "dismissed", `${keyOf(finding)}.json`), record, { durable: true });
}

export function restore(repository: string, finding: Remembered): void {
  for (const [path, dismissal] of storedDismissals(repository)) if (isAbout(dismissal, finding)) remove(path);
}

export function isDismissed(repository: string, finding: Finding): boolean {
  return listDismissals(repository).some((dismissal) => isAbout(dismissal, finding));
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
  const all = [
    ...findings.map((finding) => ({ ...rememberedOf(finding), version: finding.version })),
    ...seenFindings(repository),
  ];
  const keys = all.map(keyOf);
  const anchors = all.filter((_, index) => keys.indexOf(keys[index] as string) === index).slice(0, MAX_SEEN);
  attempt(() => writeRecord(pathIn(repository, "seen.json"), { anchors }));
}

function isAbout(dismissal: Dismissal, finding: Remembered): boolean {
  return placeOf(dismissal) === placeOf(finding) && sameness(dismissal, finding, "same lines") >= 1;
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
