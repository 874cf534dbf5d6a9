import { toJson } from "../system/text/format.ts";

const WIDE = /[\p{Script=Han}\p{Script=Hangul}\u3000-\u30ff\uff01-\uff60\p{Emoji_Presentation}]/gu;
/** A line may break after any ideograph, but not inside a command, which is there to be copied. */
const WORD =
  / *(?:[\p{Script=Han}\u3040-\u30ff][\u3001\u3002\uff01-\uff0f]?|(?:`tandem [^`]+`|(?<=: )cd \S+ && .+|[^ \p{Script=Han}\u3040-\u30ff])+)/gu;

/** A file name, in quotes and with JSON's escapes unless it is plain. */
export function fileName(name: string): string {
  return /^[\p{L}\p{N}_@+./][\p{L}\p{N}\p{M} _@+./-]*$/u.test(name) ? name : toJson(name);
}

/** Rows as lines, with their columns aligned. */
export function table(rows: string[][]): string[] {
  const widths = (rows[0] ?? []).map((_, column) => widest(rows.map((row) => row[column] ?? "")));
  return rows.map((row) =>
    row
      .map((cell, column) => cell + " ".repeat((widths[column] ?? 0) - widthOf(cell)))
      .join("  ")
      .trimEnd(),
  );
}

/** Breaks a line between words, and indents the rest by `hang`. A word that fits no line is left whole, to be copied. */
export function wrap(line: string, width: number, hang: number): string[] {
  if (widthOf(line) <= width) return [line];
  const lines: string[] = [];
  let current = "";
  for (const word of line.match(WORD) ?? []) {
    if (widthOf(current + word) <= width) {
      current += word;
      continue;
    }
    if (current) lines.push(current);
    const indent = Math.min(current ? hang : word.search(/\S/), width - widthOf(word.trim()));
    current = " ".repeat(Math.max(0, indent)) + word.trim();
  }
  return [...lines, current];
}

export function widest(lines: string[]): number {
  return lines.reduce((most, line) => Math.max(most, widthOf(line)), 0);
}

/** The columns that a terminal gives to text. */
function widthOf(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : [...text.replace(WIDE, "  ").replace(/\p{Mn}|\p{Cf}/gu, "")].length;
}
