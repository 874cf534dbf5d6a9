import { oneLine, printable, toJson } from "../system/text.ts";

// Reports are read in a terminal and pasted as Markdown. Text from a model or a file name must not break out of either.

const MARKUP = /<(?=[a-zA-Z/!?])|!(?=\[)|\](?=[(:[])/g;
const FENCE = /^ {0,3}(`{3,}|~{3,})/;

/** Text for one line. HTML, images and links are escaped, except inside code spans, where they are harmless. */
export function inline(text: string, limit?: number): string {
  return escapeMarkup(oneLine(text, limit));
}

/** A model's text as indented lines that cannot start a heading, a fence, a numbered item or a line of source. */
export function indented(text: string, indent: string): string[] {
  const lines = printable(text)
    .split("\n")
    .filter((line) => line.trim());
  const defuse = (line: string): string =>
    line.replace(/^(\s*)(#|`{3}|~{3}|>|[-=*_]+\s*$)/, "$1\\$2").replace(/^(\s*\d+)([.)]| \|)/, "$1\\$2");
  return lines.map((line) => indent + defuse(escapeMarkup(line)));
}

/** A worker's own Markdown, kept as it is but for HTML, images and links, and with any open fence closed. */
export function contained(text: string): string {
  let fence: string | undefined;
  const lines = printable(text)
    .trim()
    .split("\n")
    .map((line) => {
      const marks = FENCE.exec(line)?.[1];
      if (fence && marks?.startsWith(fence) && line.trim() === marks) fence = undefined;
      else if (!fence && marks && !line.trimStart().slice(marks.length).includes("`")) fence = marks;
      else if (!fence) return escapeMarkup(line);
      return line;
    });
  return [...lines, ...(fence ? [fence] : [])].join("\n");
}

/** Text in a fence that is longer than any inside it. */
export function fenced(text: string, language = ""): string {
  const fence = "`".repeat((text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 2) + 1);
  return `${fence}${language}\n${printable(text).replace(/\n+$/, "")}\n${fence}`;
}

/** Lines of code, fenced only if Markdown would act on something in them. */
export function code(lines: string[], indent: string): string[] {
  const text = printable(lines.join("\n"));
  return (text.search(MARKUP) >= 0 ? fenced(text) : text).split("\n").map((line) => indent + line);
}

/** A file name, in quotes and with escapes unless it is plain. */
export function fileName(name: string): string {
  return /^[\p{L}\p{N}_@+./][\p{L}\p{N}\p{M} _@+./-]*$/u.test(name)
    ? name
    : toJson(name).replace(/`|<|\](?=[(:[])|!(?=\[)/g, "\\$&");
}

/** Text that must be seen exactly, such as a command to approve: what a terminal would hide is spelt out. */
export function exactly(text: string): string {
  return fenced(
    text.replace(/[^\P{Cc}\n\t]|\p{Cf}/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`),
  );
}

export function paragraphs(...blocks: (string | string[] | false | null | undefined)[]): string {
  return blocks
    .map((block) => (Array.isArray(block) ? block.join("\n") : block))
    .filter(Boolean)
    .join("\n\n");
}

export function table(rows: string[][]): string[] {
  const widths = (rows[0] ?? []).map((_, column) =>
    rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  );
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}

function escapeMarkup(line: string): string {
  // An escape that is there already is passed over, so that a backslash cannot cancel ours.
  return line.replace(
    new RegExp(`\\\\.|(?<!\`)(\`+)[^\`]+\\1(?!\`)|(${MARKUP.source}|\`+)`, "g"),
    (match, _span, markup) => (markup ? markup.replace(/./g, "\\$&") : match),
  );
}
