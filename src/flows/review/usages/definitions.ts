import { pathOf } from "../../../git/differences.ts";
import type { FileChange } from "../file-diff.ts";
import { codeOnly, JAVASCRIPT, languageOf, MAX_CHARACTERS } from "./code-text.ts";

const MAX_NAMES = 20;
const MAX_LINE_LENGTH = 400;

/** The forms of a line that defines a name, which is the first group. */
const DEFINITIONS = [
  /^func (?:\([^)]*\) *)?(\w+)/,
  /^\s*(?:[\w()]+ )*?(?:function\*?|def|defp|fn|fun|func|sub|class|interface|struct|enum|trait|type|record|module) +(?:self\.)?([\w$]+)/,
  /^(?:export |pub |declare )*(?:const|let|var|static|val|#define) +([\w$]+)/,
  /^(?:module\.)?exports\.([\w$]+) *=/,
  /^export (default)\b/,
  /^module\.(exports) *=/,
  /^([A-Z][A-Z\d_]+) *(?::[^=]+)?=/,
  // C, Java and their kin: a type, a name and a bracket, on a line that is no statement.
  /^ {0,4}\t?(?!\s|return|else|await|new|throw|if|for|while|case|with|assert|raise|yield|go|defer)(?:[\w:<>,[\]*&]+ +)+[*&]*(?:\w+::)?(\w+) *\([^;]*$/,
  /^(\w+) *\(\) *\{/,
];

/** The name that a line of code defines, if any. */
export function nameDefinedBy(line: string): string | undefined {
  if (line.length > MAX_LINE_LENGTH) return undefined;
  const name = DEFINITIONS.map((pattern) => pattern.exec(line)?.[1]).find(Boolean);
  return name === "exports" ? "default" : name;
}

/** The definitions that a file had before, and that the change edits or removes. New ones are used only within the change. */
export function changedNames({ difference, before, after, edits }: FileChange): string[] {
  const language = languageOf(pathOf(difference));
  if (!before || !language || edits.length === 0) return [];
  if (Math.max(before.text.length, after?.text.length ?? 0) > MAX_CHARACTERS) return [];
  const [oldLines = [], newLines = []] = [before, after].map((source) =>
    codeOnly(source?.lines.join("\n") ?? "", language).split("\n"),
  );
  // JavaScript is followed through its imports, which know only the names at the top of a file.
  const enclosing = (lines: string[]): (string | undefined)[] => definitionAround(lines, language === JAVASCRIPT);
  const [oldNames, newNames] = [enclosing(oldLines), enclosing(newLines)];
  const touched = edits.flatMap(({ oldStart, oldEnd, newStart, newEnd }) => [
    ...oldNames.slice(oldStart, oldEnd),
    ...newNames.slice(newStart, newEnd),
  ]);
  const existing = new Set(oldNames);
  return [...new Set(touched)]
    .filter((name): name is string => name !== undefined && existing.has(name))
    .slice(0, MAX_NAMES);
}

/** For each line, the innermost definition that it is part of, going by indentation. */
function definitionAround(lines: string[], topOnly: boolean): (string | undefined)[] {
  const open: { indent: number; name: string }[] = [];
  return lines.map((line) => {
    const indent = line.search(/\S/);
    if (indent < 0) return undefined;
    const isBracket = /^\s*[{}()\]]/.test(line);
    while (!isBracket && (open.at(-1)?.indent ?? -1) >= indent) open.pop();
    const name = topOnly && indent > 0 ? undefined : nameDefinedBy(line);
    if (name) open.push({ indent, name });
    return open.at(-1)?.name;
  });
}
