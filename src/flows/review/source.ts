import type { Blob } from "../../git/reader.ts";
import { type Decoded, decode } from "../../system/text/encoding.ts";
import { type Masked, maskTokens } from "../../system/text/secrets.ts";
import { cellSources } from "./notebook.ts";

export interface Lines extends Decoded {
  lines: string[];
  /** For a notebook, whose `lines` are only its cells' source: where each is in the file. */
  numbers?: number[];
}

/** One version of a text file. */
export interface Source extends Lines {
  /** The same lines with secrets masked. Only these go to a model or into a report. */
  shown: string[];
  secrets: Masked["found"];
}

/** Undefined for binary content. */
export function linesOf(file: string, { bytes }: Pick<Blob, "bytes">): Lines | undefined {
  const decoded = decode(bytes);
  if (!decoded) return undefined;
  const cells = /\.ipynb$/i.test(file) ? cellSources(decoded.text) : undefined;
  if (cells) return { ...decoded, ...cells };
  // A carriage return on its own ends a line only in a file that has no line feeds, as editors and git count them.
  const lines = decoded.text.split(decoded.text.includes("\n") ? /\r?\n/ : "\r");
  return { ...decoded, lines: lines.at(-1) === "" ? lines.slice(0, -1) : lines };
}

export function sourceOf(file: string, blob: Pick<Blob, "bytes">): Source | undefined {
  const plain = linesOf(file, blob);
  if (!plain) return undefined;
  const { text, found } = maskTokens(plain.lines.join("\n"));
  return { ...plain, shown: found.length > 0 ? text.split("\n") : plain.lines, secrets: found };
}

/** The shown lines at their places in the file, with blank ones between. */
export function placedLines({ shown, numbers }: Source): string[] {
  if (!numbers) return shown;
  const placed = new Array<string>(numbers.at(-1) ?? 0).fill("");
  for (const [index, number] of numbers.entries()) placed[number - 1] = shown[index] as string;
  return placed;
}
