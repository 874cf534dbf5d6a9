import { readFileSync, statSync } from "node:fs";
import { hasCode, messageOf, TandemError, usage } from "../errors.ts";
import { decode } from "../text/encoding.ts";

export const MAX_INPUT_BYTES = 4_000_000;

// A string or comment that is never closed matches too, and is left for the parser to report.
const STRING = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?/.source;
const STRING_OR_COMMENT = new RegExp(`${STRING}|(//.*|/\\*[^]*?\\*/)|/\\*[^]*`, "g");
const STRING_OR_TRAILING_COMMA = new RegExp(`${STRING}|[[{,]\\s*,|(,)(?=\\s*[\\]}])`, "g");

/** A fault at a place in a file that someone wrote. */
export class FileError extends TandemError {
  readonly file: string;
  readonly line: number;
  readonly reason: string;

  constructor(file: string, line: number, reason: string) {
    super("usage", `${file}:${line}: ${reason}`);
    this.file = file;
    this.line = line;
    this.reason = reason;
  }
}

/** The one way in for prompt, agent, batch, schema and settings files: any Unicode encoding, any line ends. */
export function readUserFile(path: string, limit = MAX_INPUT_BYTES): string {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw usage(`${path} is not a regular file.`);
    if (stats.size > limit) throw usage(`${path} is larger than the limit of ${limit / 1e6} MB.`);
    return decodeInput(readFileSync(path), path).replace(/\r*\n|\r/g, "\n");
  } catch (error) {
    if (error instanceof TandemError) throw error;
    throw usage(`Cannot read ${path}: ${hasCode(error, "ENOENT") ? "there is no such file" : messageOf(error)}.`);
  }
}

export function decodeInput(bytes: Buffer, name: string): string {
  const decoded = decode(bytes);
  if (!decoded) throw new FileError(name, 1, "this is not text.");
  if (decoded.encoding !== "unknown") return decoded.text.replace(/^\ufeff+/, "");
  const guess = bytes.toString();
  throw new FileError(name, lineAt(guess, guess.indexOf("\ufffd")), "this is not UTF-8 or UTF-16. Save it as UTF-8.");
}

/** JSON as people write it, with comments and trailing commas. They become spaces, so a fault keeps its line. */
export function parseJson(text: string, file: string): unknown {
  const blank = (match: string, extra?: string): string => (extra ? match.replace(/./g, " ") : match);
  const json = text.replace(STRING_OR_COMMENT, blank).replace(STRING_OR_TRAILING_COMMA, blank);
  return text.trim() && !json.trim() ? {} : parseStrictJson(json, file);
}

export function parseStrictJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const reason = messageOf(error).replace(/( in JSON)? at position .*|, (\.\.\.)?".*/s, "");
    throw new FileError(file, lineAt(text, faultOffset(text)), `this is not valid JSON: ${reason}.`);
  }
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, Math.max(0, offset)).split("\n").length;
}

/** V8 gives no position for some faults, so this looks for the longest start of the text that could still be JSON. */
function faultOffset(text: string): number {
  let [low, high] = [0, text.length];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    try {
      JSON.parse(text.slice(0, middle));
      low = middle;
    } catch (error) {
      const message = messageOf(error);
      if (message.includes("end of JSON") || Number(/position (\d+)/.exec(message)?.[1]) >= middle) low = middle;
      else high = middle - 1;
    }
  }
  return low;
}
