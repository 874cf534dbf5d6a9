import { messageOf } from "../errors.ts";
import { loadPackage } from "../loading/packages.ts";
import { FileError, lineAt } from "./user-files.ts";

/** `firstLine` is the line of the file on which the text starts. */
export async function parseYaml(text: string, file: string, firstLine = 1): Promise<unknown> {
  const { parseDocument } = await loadPackage("yaml");
  const document = parseDocument(text, { prettyErrors: false, merge: true });
  const [fault] = document.errors;
  const invalid = (line: number, reason: string): FileError =>
    new FileError(file, line, `this is not valid YAML: ${reason}.`);
  if (fault) throw invalid(firstLine - 1 + lineAt(text, fault.pos[0]), fault.message);
  try {
    return document.toJS();
  } catch (error) {
    throw invalid(firstLine, messageOf(error));
  }
}

export async function parseToml(text: string, file: string): Promise<Record<string, unknown>> {
  const { parse } = await loadPackage("smol-toml");
  try {
    return parse(text);
  } catch (error) {
    const reason = messageOf(error).split("\n")[0]?.replace("Invalid TOML document: ", "");
    throw new FileError(file, (error as { line?: number }).line ?? 1, `this is not valid TOML: ${reason}.`);
  }
}

export interface Markdown {
  data: unknown;
  body: string;
}

/** Front matter is YAML and nothing else: a language after the dashes is refused, never run. */
export async function parseFrontMatter(text: string, file: string): Promise<Markdown> {
  const match = /^(\s*)---[ \t]*\n((?:.*\n)*?)---[ \t]*(?:\n|$)/.exec(text);
  if (!match) throw new FileError(file, 1, "the file must start with YAML front matter between two lines of ---.");
  const [whole, blank = "", matter = ""] = match;
  const firstLine = lineAt(text, blank.length) + 1;
  const data = await parseYaml(matter, file, firstLine).catch((error: unknown) => {
    if (!(error instanceof FileError)) throw error;
    // Both hosts accept `description: Use when: …`, which strict YAML does not.
    const quote = (_: string, key: string, value: string): string => key + JSON.stringify(value.trim());
    return parseYaml(matter.replace(/^([\w-]+:[ \t]+)([^\s"'[{|>].*)$/gm, quote), file, firstLine);
  });
  return { data: data ?? {}, body: text.slice(whole.length).trim() };
}

/** The line on which a key is set in JSON, YAML or TOML, found by following its path through the text. */
export function lineOfKey(text: string, path: readonly string[]): number {
  let offset = 0;
  for (const key of path) {
    const found = text.slice(offset).search(new RegExp(`(?<![\\w-])${key.replace(/\W/g, "\\$&")}["']?\\s*[:=]`));
    if (found >= 0) offset += found;
  }
  return lineAt(text, offset);
}
