/** Lines of a file, counted from 1. */
export interface Span {
  start: number;
  end: number;
}

const ELISION = /^\s*(?:\/\/|#|\/\*)?\s*(?:\.{3}|…)\s*(?:\*\/)?\s*$/m;
const MAX_MATCHES = 10_000;

export function compact(text: string): string {
  return text.replace(/\s+/g, "");
}

/** A file's lines, searchable without regard to white space or where the lines break. */
export class SearchableFile {
  readonly lines: readonly string[];
  readonly #text: string;
  readonly #ends: number[] = [];

  constructor(lines: readonly string[]) {
    this.lines = lines;
    let length = 0;
    const compacted = lines.map(compact);
    for (const line of compacted) this.#ends.push((length += line.length));
    this.#text = compacted.join("");
  }

  /** Everywhere that the quote stands. A line of dots in it may stand for any lines. */
  find(quote: string): Span[] {
    const whole = this.#findSegments([compact(quote)]);
    return whole.length > 0 || !ELISION.test(quote)
      ? whole
      : this.#findSegments(quote.split(ELISION).map(compact).filter(Boolean));
  }

  slice({ start, end }: Span): string[] {
    return this.lines.slice(start - 1, end);
  }

  /** The two lines of code on each side of a span, and none of its own. */
  around({ start, end }: Span): string {
    const code = (lines: readonly string[]): string[] => lines.map(compact).filter(Boolean);
    return [
      ...code(this.lines.slice(Math.max(0, start - 21), start - 1)).slice(-2),
      "",
      ...code(this.lines.slice(end, end + 20)).slice(0, 2),
    ].join("\n");
  }

  #findSegments([first, ...rest]: string[]): Span[] {
    const spans: Span[] = [];
    for (
      let at = first ? this.#text.indexOf(first) : -1;
      first && at >= 0 && spans.length < MAX_MATCHES;
      at = this.#text.indexOf(first, at + 1)
    ) {
      let end = at + first.length;
      for (const segment of rest) {
        const next = this.#text.indexOf(segment, end);
        if (next < 0) return spans;
        end = next + segment.length;
      }
      spans.push({ start: this.#lineAt(at), end: this.#lineAt(end - 1) });
    }
    return spans;
  }

  #lineAt(offset: number): number {
    let [low, high] = [0, this.#ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#ends[middle]! <= offset) low = middle + 1;
      else high = middle;
    }
    return low + 1;
  }
}

export interface Located extends Span {
  side: "new" | "old";
  /** Whether the claimed lines were right. */
  exact: boolean;
}

/** Finds a model's quote in the new version of a file or, for removed code, the old one. Of several places, the nearest to the claim. */
export function locate(
  quote: string,
  claimed: Span,
  versions: Partial<Record<"new" | "old", SearchableFile>>,
): Located | undefined {
  for (const [side, text] of readingsOf(quote)) {
    // A lone bracket is found everywhere and proves nothing.
    const found = /[\p{L}\p{N}]/u.test(text) ? nearest(text, claimed, side, versions[side]) : undefined;
    if (!found) continue;
    // The change may have removed these very lines, while a twin of them lives on elsewhere.
    const removed = side === "new" && !found.exact ? nearest(text, claimed, "old", versions.old) : undefined;
    return removed?.exact && (versions.old?.find(text).length ?? 0) > (versions.new?.find(text).length ?? 0)
      ? removed
      : found;
  }
  return undefined;
}

function nearest(text: string, claimed: Span, side: Located["side"], searchable?: SearchableFile): Located | undefined {
  const isInside = ({ start, end }: Span): boolean => start >= claimed.start && end <= claimed.end;
  const distance = (span: Span): number => Math.abs(span.start - claimed.start) + (isInside(span) ? 0 : 1e9);
  const [best] = searchable?.find(text).sort((a, b) => distance(a) - distance(b)) ?? [];
  if (!best || !searchable) return undefined;
  // A claim may be a little wider than its quote, but not so wide that any quote would fit.
  const isSnug = claimed.end <= searchable.lines.length && claimed.end - claimed.start <= best.end - best.start + 20;
  if (isInside(best) && isSnug) return { ...claimed, side, exact: true };
  return { ...best, side, exact: best.start === claimed.start && claimed.end <= best.end };
}

/** The ways to read a quote, most literal first: as it is, then without the numbers and marks of a diff or a listing. */
function readingsOf(quote: string): ["new" | "old", string][] {
  const rows = quote
    .replace(/^\s*```.*\n|\n\s*```\s*$/g, "")
    .replace(/^`([^`]+)`$/, "$1")
    .split(/\r?\n/)
    .filter((row) => !row.startsWith("@@"));
  const unnumbered = rows.map((row) => row.replace(/^\s*\d+(?:\s*[|:→]| |\t|$)/, ""));
  const sideOf = (lines: string[], drop: string, keep: string): string =>
    lines
      .filter((line) => !line.trimStart().startsWith(drop))
      .map((line) => line.replace(new RegExp(`^\\s*[${keep}]`), ""))
      .join("\n");
  const readings = [rows, unnumbered].flatMap((lines): ["new" | "old", string][] => {
    const isRemoval = lines.some((line) => /^\s*-/.test(line)) && !lines.some((line) => /^\s*\+/.test(line));
    const marked: ["new" | "old", string][] = [
      ["new", sideOf(lines, "-", "+")],
      ["old", sideOf(lines, "+", "-")],
    ];
    // What is left of a removal without its removed lines is only context, which would ground anything.
    return [["new", lines.join("\n")], ["old", lines.join("\n")], ...marked.slice(isRemoval ? 1 : 0)];
  });
  return [["new", quote], ...readings];
}
