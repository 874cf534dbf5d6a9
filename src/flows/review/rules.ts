import { posix } from "node:path";
import { pathsOf } from "../../git/differences.ts";
import type { AdmittedRequest } from "../admission.ts";
import {
  generalInstructionFiles,
  type Instructions,
  instructionFilesFor,
  mayBeRead,
  type ReadFiles,
  readFromDisk,
  readInstructions,
} from "../instructions.ts";
import { type Change, readTexts } from "./change.ts";

const GUIDELINES = "REVIEW.md";

export interface Rules {
  general: Instructions[];
  /** Those in the folders of changed files. */
  nested: Instructions[];
}

/** The project's rules for the changed files. They come from the base, so that a change cannot excuse itself. */
export async function readRules(admitted: AdmittedRequest, change: Change): Promise<Rules> {
  const paths = change.differences.flatMap(pathsOf);
  const general = [
    ...generalInstructionFiles(admitted, GUIDELINES),
    ...paths.filter((path) => /^\.claude\/rules\/.*\.md$/.test(path)),
  ];
  const folders = new Set(paths.map((path) => `${posix.dirname(path)}/file`.replace(/^\.\//, "")));
  const files = new Set([...general, ...[...folders].flatMap((path) => instructionFilesFor(path, GUIDELINES))]);
  const all = await readInstructions([...files], fromBase(change));
  return {
    general: all.filter(({ file }) => general.includes(file)),
    nested: all.filter(({ file }) => !general.includes(file)),
  };
}

/** The nested rules that apply to any of the files. */
export function rulesFor({ nested }: Rules, files: string[]): Instructions[] {
  const applying = new Set(files.flatMap((file) => instructionFilesFor(file, GUIDELINES)));
  return nested.filter(({ file }) => applying.has(file));
}

function fromBase(change: Change): ReadFiles {
  const changed = new Set(change.differences.map(({ after }) => after?.path));
  return async (files) => {
    const texts = await readTexts(change, change.baseTree, files);
    // Git keeps a link as its target's name, which is followed one step.
    for (const [file, text] of [...texts].filter(([, content]) => /^\S{1,200}$/.test(content))) {
      const path = posix.join(posix.dirname(file), text);
      const [target] = mayBeRead(path) ? (await readTexts(change, change.baseTree, [path])).values() : [];
      if (target !== undefined) texts.set(file, target);
    }
    // A file that is in neither tree is the user's own, ignored one. The change has no say in that.
    const own = await readFromDisk(change.store.root)(files.filter((file) => !texts.has(file) && !changed.has(file)));
    const reviewed = await readTexts(change, change.tree, [...own.keys()]);
    return new Map([...texts, ...[...own].filter(([file]) => !reviewed.has(file))]);
  };
}
