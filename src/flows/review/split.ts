import { posix } from "node:path";

export interface FileDiff {
  file: string;
  header: string;
  /** Each is rows of `<line number> <mark><text>`, joined by line feeds. */
  hunks: string[];
  /** True for a deleted file whose lines are not shown. */
  isNameOnly?: boolean;
  /** The functions, types and exports that it changes. */
  names?: string[];
}

/** A file's diff, or as much of it as fits in one part. */
export interface Piece {
  file: string;
  text: string;
  isNameOnly?: boolean;
}

export const CONTINUED = "(the line goes on) ";
const HUNK_BREAK = "\n...\n";
const PIECE_LABEL = " [one of several pieces]";
const COMMON_STEMS = ["index", "main", "mod", "lib", "__init__", "readme", "types", "utils"];

/** The largest part with which the reviewer's role was measured. */
const PART_CHARACTERS = 60_000;

/** Parts of the usual size, or else the smallest that keep their number within `most`, up to a size of `largest`. */
export function splitIntoParts(diffs: FileDiff[], most: number, largest: number): Piece[][] {
  const total = diffs.reduce((sum, diff) => sum + sizeOf(diff), 0);
  for (let budget = Math.max(PART_CHARACTERS, total / most); ; budget *= 1.1) {
    const parts = splitByBudget(diffs, Math.floor(Math.min(budget, largest)));
    if (parts.length <= most || budget >= largest) return parts;
  }
}

export function sizeOf({ header, hunks }: FileDiff): number {
  return hunks.reduce((total, hunk) => total + hunk.length, header.length);
}

/** Divides diffs into parts whose `textOf` is no longer than the budget. Every row is in exactly one. */
export function splitByBudget(diffs: FileDiff[], budget: number): Piece[][] {
  const lengthOf = (piece: Piece): number => piece.text.length + 2;
  const groups = relatedGroups(diffs).flatMap((group) =>
    pack(
      group.flatMap((diff) => piecesOf(diff, budget - 2)),
      lengthOf,
      budget,
    ),
  );
  return pack(groups, (group) => group.reduce((total, piece) => total + lengthOf(piece), 0), budget).map((part) =>
    part.flat(),
  );
}

export function textOf(part: Piece[]): string {
  return part.map(({ text }) => text).join("\n\n");
}

/** Fills one bin after another, keeping the order. An item larger than the budget gets a bin to itself. */
export function pack<T>(items: T[], sizeOf: (item: T) => number, budget: number): T[][] {
  const bins: T[][] = [];
  let used = Number.POSITIVE_INFINITY;
  for (const item of items) {
    const size = sizeOf(item);
    if (used + size > budget) {
      bins.push([]);
      used = 0;
    }
    bins.at(-1)?.push(item);
    used += size;
  }
  return bins;
}

/** A file goes with its tests and its header, which share its stem. Otherwise the order of paths keeps a folder together. */
function relatedGroups(diffs: FileDiff[]): FileDiff[][] {
  const groups = new Map<string, FileDiff[]>();
  for (const diff of [...diffs].sort((a, b) => (a.file < b.file ? -1 : 1))) {
    const stem = (posix.basename(diff.file).split(".")[0] as string)
      .replace(/^test_|[_-](test|spec)$|Tests?$/, "")
      .toLowerCase();
    const key = stem && !COMMON_STEMS.includes(stem) ? stem : `${posix.dirname(diff.file)}/${stem}`;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(diff);
  }
  return [...groups.values()];
}

/** Cuts between hunks if that is enough, then between rows, and inside a row only when that alone is too long. */
function piecesOf({ file, header, hunks, isNameOnly }: FileDiff, budget: number): Piece[] {
  const room = budget - header.length - PIECE_LABEL.length - 1;
  const runs = hunks.flatMap((hunk) => {
    if (hunk.length <= room) return [hunk];
    const rows = hunk.split("\n").flatMap((row) => cutRow(row, room));
    return pack(rows, (row) => row.length + 1, room + 1).map((run) => run.join("\n"));
  });
  const bins = pack(runs, (run) => run.length + HUNK_BREAK.length, room + HUNK_BREAK.length);
  if (bins.length === 0) return [{ file, text: header, isNameOnly }];
  return bins.map((bin) => ({ file, text: `${header}${bins.length > 1 ? PIECE_LABEL : ""}\n${bin.join(HUNK_BREAK)}` }));
}

function cutRow(row: string, room: number): string[] {
  if (row.length <= room) return [row];
  const lead = row.slice(0, row.indexOf(" ") + 2) + CONTINUED;
  const step = Math.max(2, room - lead.length);
  const slices: string[] = [];
  for (let start = 0; start < row.length; ) {
    // Half of a surrogate pair is not valid text.
    const end = start + step - ((row.codePointAt(start + step - 1) ?? 0) > 0xffff ? 1 : 0);
    slices.push((start === 0 ? "" : lead) + row.slice(start, end));
    start = end;
  }
  return slices;
}
