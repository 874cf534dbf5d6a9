/**
 * What Tandem has to show, before it is rendered for a reader. Each entry of a list is a paragraph, and empty ones are
 * left out. A string is Tandem's own plain text, in which `tandem COMMAND` in backticks becomes what works for that
 * reader. Anyone else's words go in one of the blocks, where nothing is taken for a command.
 */
export type Report = string | Block | false | null | undefined | Report[];

export type Block =
  /** Plain text that holds someone else's words. */
  | { kind: "headline" | "literal"; text: string }
  /** A model's Markdown. */
  | { kind: "prose"; text: string }
  /** A patch, a command or a program's output. */
  | { kind: "code"; text: string; language: string }
  /** Numbered lines of a file. */
  | { kind: "source"; text: string }
  | Table
  /** A numbered entry, with the rest of it indented under its title. */
  | { kind: "item"; number: string; title: string; body: Report };

export interface Table {
  kind: "table";
  rows: string[][];
  /** Columns to drop, in this order, where there is no room for them. */
  optional: number[];
}

export function literal(...lines: string[]): Block {
  return { kind: "literal", text: lines.join("\n") };
}

export function prose(text: string): Block {
  return { kind: "prose", text };
}

export function code(text: string, language = ""): Block {
  return { kind: "code", text, language };
}

/** Text that must be seen exactly, such as a command to approve: what a terminal would hide is spelt out. */
export function exactly(text: string): Block {
  return code(text.replace(/[^\P{Cc}\n\t]|\p{Cf}/gu, (hidden) => `\\u{${hidden.codePointAt(0)?.toString(16)}}`));
}

export function columns(rows: string[][], optional: number[] = []): Table {
  return { kind: "table", rows, optional };
}

export function blocksOf(report: Report): (string | Block)[] {
  if (Array.isArray(report)) return report.flatMap(blocksOf);
  return !report || (typeof report !== "string" && "text" in report && !report.text.trim()) ? [] : [report];
}

/** A model's Markdown as its lines of prose and its blocks of code. A fence that is never closed ends with the text. */
export function splitAtFences(text: string): Extract<Block, { kind: "prose" | "code" }>[] {
  const lines = text.trim().split("\n");
  const parts: ReturnType<typeof splitAtFences> = [];
  for (let at = 0; at < lines.length; at++) {
    const [, margin = "", marks, language = ""] =
      /^(\s*)(`{3,}(?!.*`)|~{3,})\s*([\w+-]*)/.exec(lines[at] as string) ?? [];
    if (!marks) {
      parts.push({ kind: "prose", text: lines[at] as string });
      continue;
    }
    const isClosing = (line: string): boolean => line.trim().startsWith(marks) && /^[`~]+$/.test(line.trim());
    const block: string[] = [];
    while (++at < lines.length && !isClosing(lines[at] as string)) block.push(lines[at] as string);
    const flush = block.map((line) => (line.startsWith(margin) ? line.slice(margin.length) : line));
    parts.push({ kind: "code", text: flush.join("\n"), language });
  }
  return parts;
}
