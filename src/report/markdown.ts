import { oneLine, printable, toJson } from "../system/text/format.ts";

// Reports are read in a terminal and pasted as Markdown. Text from a model or a file name must not break out of either.

const MARKUP = /<(?=[a-zA-Z/!?])|!(?=\[)|\](?=[(:])/g;

/** Text for one line. HTML, images and links are escaped, except inside code spans, where they are harmless. */
export function inline(text: string, limit?: number): string {
  return escapeMarkup(oneLine(text, limit));
}

/** A model's text as indented lines that cannot start a heading, a numbered item or a line of source. */
export function indented(text: string, indent: string): string[] {
  const defuse = (line: string): string =>
    escapeMarkup(line)
      .replace(/^(\s*)(#|>|[-=*_]+\s*$)/, "$1\\$2")
      .replace(/^(\s*\d+)([.)]| \|)/, "$1\\$2");
  return contained(text, defuse)
    .split("\n")
    .filter((line) => line.trim())
    .map((line) => indent + line);
}

/** A worker's own Markdown, with HTML, images and links escaped. Its code blocks get fences of Tandem's, which are sure to close. */
export function contained(text: string, escapeLine = escapeMarkup): string {
  const lines = printable(text).trim().split("\n");
  const output: string[] = [];
  for (let at = 0; at < lines.length; at++) {
    const [, margin = "", marks, language] = /^(\s*)(`{3,}(?!.*`)|~{3,})\s*([\w+-]*)/.exec(lines[at] as string) ?? [];
    if (!marks) {
      output.push(escapeLine(lines[at] as string).replace(/~{3}/g, "\\$&"));
      continue;
    }
    const isClosing = (line: string): boolean => line.trim().startsWith(marks) && /^[`~]+$/.test(line.trim());
    const block: string[] = [];
    while (++at < lines.length && !isClosing(lines[at] as string)) block.push(lines[at] as string);
    output.push(
      fenced(block.map((line) => (line.startsWith(margin) ? line.slice(margin.length) : line)).join("\n"), language),
    );
  }
  return output.join("\n");
}

/** Takes Tandem's escapes out again, for a terminal, where nothing reads the report as Markdown. */
export function unescaped(report: string): string {
  const escapeOrCode = /^( *)(`{3,}).*\n[\s\S]*?^\1\2$|^ +\d+ \| .*$|(?<![`\\])(`+)[^`\n]+\3|\\([<!\]`~])/gm;
  return report.replace(escapeOrCode, (match, _margin, _fence, _span, character) => character ?? match);
}

/** Text in a fence that is longer than any inside it. */
export function fenced(text: string, language = ""): string {
  const fence = "`".repeat((text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 2) + 1);
  return `${fence}${language}\n${printable(text).replace(/\n+$/, "")}\n${fence}`;
}

/** Lines of code, fenced only if Markdown would act on something in them. */
export function code(lines: string[], indent: string): string[] {
  const text = printable(lines.join("\n"));
  return (text.search(MARKUP) >= 0 || text.includes("`") ? fenced(text) : text)
    .split("\n")
    .map((line) => indent + line);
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
