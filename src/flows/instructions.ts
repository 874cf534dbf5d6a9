import { readFileSync, statSync } from "node:fs";
import { join, posix, relative } from "node:path";
import { foldersOf } from "../git/names.ts";
import { attempt } from "../system/errors.ts";
import { isWithin, realPath } from "../system/files/paths.ts";
import { pathsUnder } from "../system/files/storage.ts";
import { decode } from "../system/text/encoding.ts";
import { toJson } from "../system/text/format.ts";
import { importsIn } from "../system/text/imports.ts";
import { isCredentialFile, maskTokens } from "../system/text/secrets.ts";
import type { AdmittedRequest } from "./admission.ts";
import { block } from "./prompt.ts";

/** Gives the text of those of the project's files that exist. */
export type ReadFiles = (files: string[]) => Promise<Map<string, string>>;

/** One of the project's instruction files as a section of a prompt, with those that it imports. */
export interface Instructions {
  file: string;
  section: string;
}

const NAMES = ["AGENTS.md", "AGENTS.override.md", "CLAUDE.md", ".claude/CLAUDE.md", "CLAUDE.local.md"];
const RULES_FOLDER = ".claude/rules";
/** As deep as Claude Code follows imports. */
const MAX_IMPORT_DEPTH = 5;

/** The instruction files that may apply to a path: those of the root, and of each folder on the way to it. */
export function instructionFilesFor(path: string, ...more: string[]): string[] {
  return ["", ...foldersOf(path).map((folder) => `${folder}/`)].flatMap((folder) =>
    [...NAMES, ...more].map((name) => folder + name),
  );
}

/** Those that apply wherever the user works. */
export function generalInstructionFiles({ workspace, request }: AdmittedRequest, ...more: string[]): string[] {
  const nameOf = (path: string): string => relative(workspace, path).replaceAll("\\", "/");
  const rules = pathsUnder(join(workspace, RULES_FOLDER)).filter((path) => path.endsWith(".md"));
  return [...instructionFilesFor(nameOf(join(request.cwd, "file")), ...more), ...rules.sort().map(nameOf)];
}

export async function readInstructions(files: string[], read: ReadFiles): Promise<Instructions[]> {
  const texts = await read(files);
  const found: Instructions[] = [];
  for (const file of files.filter((name) => texts.get(name)?.trim())) {
    const included = new Map([[file, texts.get(file) as string]]);
    for (let [depth, latest] = [0, [...included]]; depth < MAX_IMPORT_DEPTH && latest.length > 0; depth++) {
      const imports = latest.flatMap(([from, text]) => importsOf(from, text));
      // An instruction file that applies here by itself, as when CLAUDE.md imports AGENTS.md, has its own section.
      const isSeparate = (name: string): boolean => texts.has(name) && file.startsWith(name.replace(/[^/]*$/, ""));
      latest = [...(await read([...new Set(imports)].filter((name) => !included.has(name) && !isSeparate(name))))];
      for (const [name, text] of latest) included.set(name, text);
    }
    const isTwin = found.some(
      (other) => posix.dirname(other.file) === posix.dirname(file) && texts.get(other.file) === texts.get(file),
    );
    if (!isTwin)
      found.push({ file, section: [...included].map(([name, text]) => sectionOf(name, text, file)).join("\n\n") });
  }
  return found;
}

/** Reads from a working tree. A link may lead to another file of the project, but not out of it or to its credentials. */
export function readFromDisk(root: string): ReadFiles {
  return async (files) =>
    new Map(
      files.flatMap((file): [string, string][] => {
        if (!attempt(() => statSync(join(root, file), { throwIfNoEntry: false })?.isFile())) return [];
        const path = realPath(join(root, file));
        const isAllowed = isWithin(root, path) && mayBeRead(relative(root, path).replaceAll("\\", "/"));
        const text = isAllowed ? attempt(() => decode(readFileSync(path))?.text) : undefined;
        return text === undefined ? [] : [[file, text]];
      }),
    );
}

export function mayBeRead(file: string): boolean {
  return !/^(\.\.|\/|~)|(^|\/)\.git\//i.test(file) && !isCredentialFile(file);
}

/** `@docs/money.md` imports that file, except in code. */
function importsOf(file: string, text: string): string[] {
  return importsIn(text)
    .map((path) => path.replace(/[.,;:)]+$/, ""))
    .filter((path) => path && !/^[/~]/.test(path))
    .map((path) => posix.join(posix.dirname(file), path))
    .filter(mayBeRead);
}

function sectionOf(file: string, text: string, importer: string): string {
  const name = /^[\w./-]+$/.test(file) ? file : toJson(file);
  const role =
    file !== importer
      ? ", which the file above imports"
      : file.endsWith("REVIEW.md")
        ? ", its guidelines for reviews"
        : "";
  return `The project's ${name}${role}:\n${block("project", maskTokens(text.trim()).text)}`;
}
