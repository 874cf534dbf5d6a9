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
  also: { worker: string; title: string; body: string; file?: string; line_start?: number }[];
  /** Null when verification was off. */
  verification: "confirmed" | "uncertain" | "not_checked" | null;
  status: "new" | "still_open";
  /** Null where none was tried. */
  proof: Proof | null;
}

/** What came of trying to reproduce a finding. Tandem ran the command itself. */
export interface Proof {
  /** `proved`: the command failed with the test alone, twice, and passed with the fix. */
  status: "proved" | "not_reproduced" | "inconclusive";
  reason: string;
  command: string;
  /** The end of the failing run. */
  output: string;
  test_patch: string;
  fix_patch: string;
}

export interface PullRequest {
  url: string;
  number: number;
  /** The commit that was reviewed. */
  head: string;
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
  /** Those findings, each with the reason that the user gave. */
  hidden: (Pick<Finding, "severity" | "title" | "file" | "line_start" | "line_end"> & { reason: string | null })[];
  /** What a reviewer tried to do and was not allowed to. */
  declined: string[];
  /** The reviewed commit. Null for uncommitted work. */
  commit: string | null;
  pull_request: PullRequest | null;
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
