export interface DiffLine {
  mark: " " | "+" | "-";
  /** Counted from 1: in the old file for a removed line, and otherwise in the new one. */
  number: number;
}

type Pair = [before: number, after: number];

const CONTEXT_LINES = 5;
/** Past this many edits, a gap with no anchor is shown as replaced whole. */
const MAX_EDITS = 1000;
const MAX_DEPTH = 40;

/**
 * The hunks that turn one list of lines into another. Tandem diffs decoded text itself,
 * because git takes UTF-16 for binary, and lets a change's own attributes hide it.
 */
export function diffLines(before: readonly string[], after: readonly string[]): DiffLine[][] {
  const hunks: DiffLine[][] = [];
  const common: Pair[] = [];
  match(before, after, [0, 0], [before.length, after.length], common, 0);
  common.push([before.length, after.length]);

  let [oldAt, newAt, shownTo] = [0, 0, 0];
  let hunk: DiffLine[] | undefined;
  const showUpTo = (end: number): void => {
    while (hunk && shownTo < end) hunk.push({ mark: " ", number: ++shownTo });
  };
  for (const [oldEnd, newEnd] of common) {
    if (oldEnd > oldAt || newEnd > newAt) {
      if (!hunk || newAt - shownTo > 2 * CONTEXT_LINES) {
        showUpTo(shownTo + CONTEXT_LINES);
        hunk = [];
        hunks.push(hunk);
        shownTo = Math.max(shownTo, newAt - CONTEXT_LINES);
      }
      showUpTo(newAt);
      while (oldAt < oldEnd) hunk.push({ mark: "-", number: ++oldAt });
      while (newAt < newEnd) hunk.push({ mark: "+", number: ++newAt });
      shownTo = newAt;
    }
    [oldAt, newAt] = [oldEnd + 1, newEnd + 1];
  }
  showUpTo(Math.min(after.length, shownTo + CONTEXT_LINES));
  return hunks;
}

/** Patience diff: lines that occur once on each side are anchors, and the gaps between them are matched in turn. */
function match(a: readonly string[], b: readonly string[], [i, j]: Pair, end: Pair, out: Pair[], depth: number): void {
  let [m, n] = end;
  while (i < m && j < n && a[i] === b[j]) out.push([i++, j++]);
  while (i < m && j < n && a[m - 1] === b[n - 1]) [m, n] = [m - 1, n - 1];
  if (i < m && j < n) {
    const anchors = depth < MAX_DEPTH ? longestRun(uniquePairs(a, b, [i, j], [m, n])) : [];
    for (const anchor of anchors) {
      match(a, b, [i, j], anchor, out, depth + 1);
      out.push(anchor);
      [i, j] = [anchor[0] + 1, anchor[1] + 1];
    }
    if (anchors.length > 0) match(a, b, [i, j], [m, n], out, depth + 1);
    else matchByEdits(a, b, [i, j], [m, n], out);
  }
  while (m < end[0]) out.push([m++, n++]);
}

function uniquePairs(a: readonly string[], b: readonly string[], start: Pair, end: Pair): Pair[] {
  const [inA, inB] = [a, b].map((lines, side) => {
    const places = new Map<string, number>();
    for (let at = start[side]!; at < end[side]!; at++) places.set(lines[at]!, places.has(lines[at]!) ? -1 : at);
    return places;
  }) as [Map<string, number>, Map<string, number>];
  const pairs: Pair[] = [];
  for (const [line, at] of inA) if (at >= 0 && (inB.get(line) ?? -1) >= 0) pairs.push([at, inB.get(line)!]);
  return pairs;
}

/** The longest run of pairs that ascends on both sides. */
function longestRun(pairs: Pair[]): Pair[] {
  const tops: number[] = [];
  const previous = pairs.map(([, value], index) => {
    let [low, high] = [0, tops.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (pairs[tops[middle]!]![1] < value) low = middle + 1;
      else high = middle;
    }
    tops[low] = index;
    return tops[low - 1];
  });
  const run: Pair[] = [];
  for (let at = tops.at(-1); at !== undefined; at = previous[at]) run.push(pairs[at]!);
  return run.reverse();
}

/** Myers' algorithm. `reach[d][s]` is how far down `a` a path gets with `d` edits, of which `s` are removals. */
function matchByEdits(a: readonly string[], b: readonly string[], [top, left]: Pair, [m, n]: Pair, out: Pair[]): void {
  const reach: Int32Array[] = [];
  const column = (i: number, edits: number, removals: number): number => left + (i - top) + edits - 2 * removals;
  const stepsDown = (edits: number, removals: number): boolean =>
    removals === edits || (removals > 0 && reach[edits - 1]![removals - 1]! >= reach[edits - 1]![removals]!);
  const start = (edits: number, removals: number): number => {
    if (edits === 0) return top;
    return stepsDown(edits, removals) ? reach[edits - 1]![removals - 1]! + 1 : reach[edits - 1]![removals]!;
  };
  for (let edits = 0; edits <= MAX_EDITS; edits++) {
    reach.push(new Int32Array(edits + 1));
    for (let removals = 0; removals <= edits; removals++) {
      let i = start(edits, removals);
      while (i < m && column(i, edits, removals) < n && a[i] === b[column(i, edits, removals)]) i++;
      reach[edits]![removals] = i;
      if (i !== m || column(i, edits, removals) !== n) continue;

      const path: Pair[] = [];
      for (let [d, s] = [edits, removals]; d >= 0; s -= d > 0 && stepsDown(d, s) ? 1 : 0, d--) {
        for (let at = reach[d]![s]! - 1; at >= start(d, s); at--) path.push([at, column(at, d, s)]);
      }
      for (const pair of path.reverse()) out.push(pair);
      return;
    }
  }
}
