export const SEVERITIES = ["critical", "high", "medium", "low"] as const;
export type Severity = (typeof SEVERITIES)[number];

/** A finding as a reviewer states it. */
export interface Claim {
  severity: Severity;
  title: string;
  body: string;
  recommendation: string;
  confidence: number;
  file: string;
  line_start: number;
  line_end: number;
  quote: string;
}

export interface Finding extends Claim {
  id: string;
  grounding: "exact" | "moved" | "unverified";
  /** `old` when the lines are those of code that the change removes. */
  side: "new" | "old";
  /** The lines themselves, from the snapshot. */
  source: string[];
  /** What tells these lines from identical ones in the same file. Null when they occur once. */
  surroundings: string | null;
  found_by: string[];
  /** The same finding in other reviewers' words. */
  also: { worker: string; title: string; body: string }[];
  /** Null when verification was off. */
  verification: "confirmed" | "uncertain" | "not_checked" | null;
  status: "new" | "still_open";
}

export interface Coverage {
  file: string;
  status: "reviewed" | "skipped" | "failed";
  reason: string | null;
}

export interface ReviewResult {
  verdict: "clean" | "findings" | "incomplete";
  summary: string;
  target: string;
  findings: Finding[];
  coverage: Coverage[];
  refuted: (Finding & { reason: string })[];
  /** How many findings were left out because the user had dismissed them. */
  dismissed: number;
  /** Secrets that the change adds. `line` is null for a whole credential file. */
  secrets: { file: string; line: number | null; kind: string }[];
  /** Files whose checked-out version has changed since the snapshot. Worked out on reading. */
  changed_since: string[];
  fail_on: Severity | null;
}

/** The findings that count against a threshold. A finding whose quote was not found never does. */
export function findingsAtLeast(result: ReviewResult, threshold: Severity): Finding[] {
  return result.findings.filter(
    ({ grounding, severity }) =>
      grounding !== "unverified" && SEVERITIES.indexOf(severity) <= SEVERITIES.indexOf(threshold),
  );
}
