import { styleText } from "node:util";
import { printable } from "../system/text/format.ts";
import { type Block, blocksOf, type Report, splitAtFences, type Table } from "./blocks.ts";
import { withBareCommands, withHostSteps } from "./next-steps.ts";
import { table, widest, wrap } from "./text.ts";

export interface PlainOptions {
  /** The host whose skills stand in for `tandem` commands. */
  host?: string | null;
  /** Without one, lines are left for whatever shows them to wrap. */
  width?: number;
  colour?: boolean;
}

const SEVERITY_COLOURS = { critical: "magenta", high: "red", medium: "yellow", low: "cyan" } as const;
/** What the rest of a wrapped line is indented past: its margin, and a list's marker or a line's number. */
const LEAD = /^ *(?:\d+ \| +|[-*] |\d+[.)] )?/;
const MIN_LAST_COLUMN = 30;

/** Text with no fences or escapes. */
export function toPlain(report: Report, options: PlainOptions = {}, indent = ""): string {
  const { host, width = Number.POSITIVE_INFINITY, colour } = options;
  const paint = (style: Parameters<typeof styleText>[0], text: string): string =>
    colour ? text.replace(/.+/g, (line) => styleText(style, line)) : text;
  const indented = (text: string, margin: string): string => printable(text).replace(/^(?=.)/gm, margin);
  const wrapped = (text: string, margin = indent): string =>
    indented(text, margin).replace(/.+/g, (line) => {
      const spaced = options.width ? line.replaceAll("\t", "    ") : line;
      return wrap(spaced, width, Math.min(LEAD.exec(spaced)?.[0].length ?? 0, width / 2)).join("\n");
    });
  // Code that stands alone is there to be copied, so its lines stay whole.
  const asCode = (text: string): string => (indent ? wrapped(text, `${indent}  `) : printable(text)).trimEnd();

  const render = (block: string | Block): string => {
    if (typeof block === "string") return withBareCommands(wrapped(host ? withHostSteps(block, host) : block));
    switch (block.kind) {
      case "headline":
        return wrapped(block.text).replace(
          /^([^·]*)(.*)/s,
          (_, head, rest) => paint("bold", head) + paint("dim", rest),
        );
      case "literal":
        return wrapped(block.text);
      case "prose":
        return splitAtFences(printable(block.text))
          .map(({ kind, text }) => (kind === "code" ? asCode(text) : wrapped(text)))
          .join("\n");
      case "code":
        return asCode(block.text);
      case "source":
        return wrapped(block.text).replace(/^ *\d+ \|/gm, (gutter) => paint("dim", gutter));
      case "table":
        return printable(fitted(block, width).join("\n"));
      case "item": {
        const title = paint("bold", wrapped(`${block.number}. ${block.title}`)).replace(
          /(?<=\d\. )(?:critical|high|medium|low)\b/,
          (severity) => paint(SEVERITY_COLOURS[severity as keyof typeof SEVERITY_COLOURS], severity),
        );
        return `${title}\n${toPlain(block.body, options, " ".repeat(block.number.length + 2))}`.trimEnd();
      }
    }
  };
  return blocksOf(report)
    .map(render)
    .join(indent ? "\n" : "\n\n");
}

/** Drops optional columns, and then wraps the last one: beside the others if there is room, and else below them. */
function fitted({ rows: all, optional }: Table, width: number): string[] {
  let rows = all;
  for (let dropped = 1; dropped <= optional.length && widest(table(rows)) > width; dropped++) {
    rows = all.map((row) => row.filter((_, column) => !optional.slice(0, dropped).includes(column)));
  }
  const lines = table(rows);
  if (widest(lines) <= width || rows[0]?.length === 1) return lines.flatMap((line) => wrap(line, width, 4));
  const heads = table(rows.map((row) => row.slice(0, -1)));
  const start = widest(heads) + 2;
  if (width - start >= MIN_LAST_COLUMN) return lines.flatMap((line) => wrap(line, width, start));
  return rows.flatMap((row, index) => [
    ...wrap(heads[index] as string, width, 4),
    ...(row.at(-1) ? wrap(`    ${row.at(-1)}`, width, 4) : []),
  ]);
}
