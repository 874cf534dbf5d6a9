import { attempt } from "../../system/errors.ts";

interface Notebook {
  cells: { cell_type: string; source: string | string[] }[];
}

/** A notebook's cells without their output, and the line of the file that each line is on. Undefined if it is no notebook. */
export function cellSources(text: string): { lines: string[]; numbers: number[] } | undefined {
  return attempt(() => {
    const { cells } = JSON.parse(text) as Notebook;
    // Jupyter writes each line of a cell on a line of its own, after the key. Other layouts are numbered in order.
    const keys = text.split("\n").flatMap((line, index) => (/^\s*"source": \[/.test(line) ? [index + 1] : []));
    const [lines, numbers]: [string[], number[]] = [[], []];
    for (const [index, { cell_type, source }] of cells.entries()) {
      const own = [
        `# %% ${cell_type} cell`,
        ...([source]
          .flat()
          .join("")
          .match(/[^\n]*\n|[^\n]+/g) ?? []),
      ];
      const first = Math.max((keys.length === cells.length && keys[index]) || 0, (numbers.at(-1) ?? 0) + 1);
      for (const [offset, line] of own.entries()) {
        lines.push(line.replace(/\r?\n$/, "").replace(/(;base64,)[\w+/=]{100,}/g, "$1…"));
        numbers.push(first + offset);
      }
    }
    return { lines, numbers };
  });
}
