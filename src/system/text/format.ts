import { platform } from "../platform/index.ts";

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the codes to remove
const ESCAPE_SEQUENCE = /\x1b[\]PX^_][^\x07\x1b\n]*(?:\x07|\x1b\\)|(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]/g;
const CONTROL_OR_BIDI = /[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu;

/** Removes what a terminal would act on rather than show. */
export function printable(text: string): string {
  return text.replace(ESCAPE_SEQUENCE, "").replace(CONTROL_OR_BIDI, "");
}

export function oneLine(text: string, limit = Number.POSITIVE_INFINITY): string {
  const line = printable(text.slice(0, limit * 4))
    .replace(/\s+/g, " ")
    .trim();
  return line.length > limit ? `${line.slice(0, limit - 1)}…` : line;
}

/** JSON that is safe to print: `JSON.stringify` leaves C1 codes and direction overrides as they are. */
export function toJson(value: unknown, indent?: number): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value, null, indent).replace(/[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, escaped);
}

/** Joins the paragraphs that are there. A list is one paragraph of lines. */
export function paragraphs(...blocks: (string | string[] | false | null | undefined)[]): string {
  return blocks
    .map((block) => (Array.isArray(block) ? block.join("\n") : block))
    .filter(Boolean)
    .join("\n\n");
}

export function count(amount: number, noun: string): string {
  return `${String(amount).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${amount === 1 ? "" : "s"}`;
}

/** One word for a POSIX shell, on any system. */
export function posixQuote(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** A word of a command that is printed for the user to run. */
export function shellWord(word: string): string {
  if (platform.name !== "windows") return /^[\w@%+=:,./-]+$/.test(word) ? word : posixQuote(word);
  if (/^[\w+:./-]+$/.test(word)) return word;
  // Double quotes suit both cmd and PowerShell. What either would expand in them gets PowerShell's single quotes.
  return /["$`%\u201c-\u201e]/.test(word) ? `'${word.replace(/['\u2018-\u201b]/g, "$&$&")}'` : `"${word}"`;
}

/** A printed command that runs in a folder. Windows PowerShell has no `&&`, and cmd's `cd` stays on its drive. */
export function inFolder(folder: string, command: string): string {
  const word = shellWord(folder);
  return platform.name === "windows" ? `pushd ${word}\n${command}` : `cd ${word} && ${command}`;
}

/** " Did you mean …?" for the nearest of the known words, or nothing when none is near. */
export function suggestion(word: string, known: readonly string[]): string {
  const scored = known.map((candidate) => ({
    candidate,
    cost:
      word.length > 3 && candidate.startsWith(word)
        ? 1
        : editDistance(word.slice(0, 64).toLowerCase(), candidate.toLowerCase()),
  }));
  const best = scored.sort((a, b) => a.cost - b.cost)[0];
  return best && best.cost <= Math.max(2, best.candidate.length / 3) ? ` Did you mean ${best.candidate}?` : "";
}

function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let i = 0; i < from.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < to.length; j++) {
      next.push(Math.min(row[j]! + (from[i] === to[j] ? 0 : 1), row[j + 1]! + 1, next[j]! + 1));
    }
    row = next;
  }
  return row[to.length]!;
}
