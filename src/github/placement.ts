import type { Finding } from "../contract/review.ts";

/** An entry of GitHub's list of a pull request's files. One that is binary or very large has no patch. */
export interface ChangedFile {
  filename: string;
  previous_filename?: string;
  patch?: string;
}

export interface Placement {
  path: string;
  side: "LEFT" | "RIGHT";
  line: number;
  start_side?: "LEFT" | "RIGHT";
  start_line?: number;
}

/** Where a finding's comment can go. GitHub takes only lines of its own diff, and from one hunk. */
export function placementOf(finding: Finding, files: ChangedFile[]): Placement | undefined {
  const isOld = finding.side === "old";
  const file =
    files.find((other) => isOld && other.previous_filename === finding.file) ??
    files.find(({ filename }) => filename === finding.file);
  if (!file?.patch || finding.grounding === "unverified") return undefined;
  const side = isOld ? "LEFT" : "RIGHT";
  for (const hunk of file.patch.split(/^(?=@@ )/m)) {
    const first = Number((isOld ? /-(\d+)/ : /\+(\d+)/).exec(hunk)?.[1]);
    const lines = hunk.split("\n").filter((text) => text[0] === " " || text[0] === (isOld ? "-" : "+"));
    // The text must match too: this diff is the pull request's as it stands now, which need not be what was reviewed.
    const numbers = lines.flatMap((text, at) =>
      text.slice(1).trim() === finding.source[first + at - finding.line_start]?.trim() && !(isOld && text[0] === " ")
        ? first + at
        : [],
    );
    const [start, line] = [numbers[0], numbers.at(-1)];
    if (line)
      return { path: file.filename, side, line, ...(start !== line && { start_side: side, start_line: start }) };
  }
  return undefined;
}
