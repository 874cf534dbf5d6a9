import type { ReviewResult } from "../../contract/review.ts";
import type { Difference } from "../../git/differences.ts";
import { pathOf } from "../../git/differences.ts";
import { isData } from "../../git/file-kinds.ts";
import { type DiffLine, hunksOf, type LineEdit } from "../../git/line-diff.ts";
import { maskTokens } from "../../system/text/secrets.ts";
import { headerOf } from "./diff-header.ts";
import type { Source } from "./source.ts";
import type { FileDiff } from "./split.ts";

export interface FileChange {
  difference: Difference;
  before?: Source;
  after?: Source;
  edits: LineEdit[];
}

const CONTEXT_LINES = 5;
/** One row of data says little about the next. */
const DATA_CONTEXT_LINES = 2;

export function fileDiff({ difference, before, after, edits }: FileChange): FileDiff {
  const file = pathOf(difference);
  const row = ({ mark, number }: DiffLine): string => {
    const source = mark === "-" ? before : after;
    return `${source?.numbers?.[number - 1] ?? number} ${mark}${source?.shown[number - 1]}`;
  };
  const hunks = hunksOf(edits, after?.lines.length ?? 0, isData(file) ? DATA_CONTEXT_LINES : CONTEXT_LINES);
  return { file, header: headerOf(difference, before, after), hunks: hunks.map((hunk) => hunk.map(row).join("\n")) };
}

export function addedSecrets({ difference, before, after, edits }: FileChange): ReviewResult["secrets"] {
  if (after?.numbers) {
    // A notebook's output goes to no reviewer, but is committed all the same.
    const lines = after.text.split("\n");
    return maskTokens(after.text)
      .found.filter(({ line }) => !before?.text.includes(lines[line - 1] as string))
      .map(({ kind, line }) => ({ file: pathOf(difference), line, kind }));
  }
  return (after?.secrets ?? [])
    .filter(({ line, last }) =>
      edits.some(({ newStart, newEnd }) => newEnd > newStart && last > newStart && line <= newEnd),
    )
    .map(({ kind, line }) => ({ file: pathOf(difference), line, kind }));
}
