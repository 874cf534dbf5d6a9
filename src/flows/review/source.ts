import type { Blob } from "../../git/reader.ts";
import { type Decoded, decode } from "../../system/text/encoding.ts";
import { type Masked, maskTokens } from "../../system/text/secrets.ts";

/** One version of a text file. */
export interface Source extends Decoded {
  lines: string[];
  /** The same lines with secrets masked. Only these go to a model or into a report. */
  shown: string[];
  secrets: Masked["found"];
}

/** Undefined for binary content. */
export function sourceOf({ bytes }: Pick<Blob, "bytes">): Source | undefined {
  const decoded = decode(bytes);
  if (!decoded) return undefined;
  // A carriage return on its own ends a line only in a file that has no line feeds, as editors and git count them.
  const text = decoded.text.includes("\n") ? decoded.text : decoded.text.replaceAll("\r", "\n");
  const { text: masked, found } = maskTokens(text);
  const lines = splitLines(text);
  return { ...decoded, lines, shown: found.length > 0 ? splitLines(masked) : lines, secrets: found };
}

function splitLines(text: string): string[] {
  const lines = text.split(/\r?\n/);
  if (lines.at(-1) === "") lines.pop();
  return lines;
}
