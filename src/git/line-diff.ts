import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { TandemError } from "../system/errors.ts";
import { makeFolder } from "../system/files/storage.ts";
import { oneLine } from "../system/text/format.ts";
import { tryGit } from "./repository.ts";

/** Lines of the old text that lines of the new one replace. Offsets count from 0, and ends are exclusive. */
export interface LineEdit {
  oldStart: number;
  oldEnd: number;
  newStart: number;
  newEnd: number;
}

export interface DiffLine {
  mark: " " | "+" | "-";
  /** Counted from 1: in the old text for a removed line, and otherwise in the new one. */
  number: number;
}

/**
 * Has one git process diff many pairs of decoded texts. Git is not shown the files themselves, because it takes UTF-16
 * for binary, and lets a change's own attributes hide it.
 */
export class LineDiffer {
  readonly #folder: string;
  readonly #keys: string[] = [];

  /** The caller removes `scratch` in the end. */
  constructor(scratch: string) {
    this.#folder = mkdtempSync(join(makeFolder(scratch), "lines-"));
  }

  add(key: string, before: readonly string[], after: readonly string[]): void {
    const name = String(this.#keys.push(key) - 1);
    for (const [side, lines] of Object.entries({ old: before, new: after })) {
      writeFileSync(join(makeFolder(join(this.#folder, side)), name), lines.map((line) => `${line}\n`).join(""));
    }
  }

  /** The edits of each pair that differs, by its key. */
  async edits(): Promise<Map<string, LineEdit[]>> {
    const edits = new Map<string, LineEdit[]>();
    if (this.#keys.length === 0) return edits;
    const nothing = join(this.#folder, "none");
    const env = { GIT_DIR: nothing, GIT_CONFIG_GLOBAL: nothing, GIT_CONFIG_NOSYSTEM: "1", GIT_DIFF_OPTS: undefined };
    const flags = [
      "--no-index",
      "--text",
      "--no-ext-diff",
      "--no-textconv",
      "--no-color",
      "--no-renames",
      "--unified=0",
    ];
    const { code, stdout, stderr } = await tryGit({ root: this.#folder, env }, ["diff", ...flags, "old", "new"]);
    if (code !== 0 && code !== 1) throw new TandemError("crashed", `git diff failed: ${oneLine(stderr, 300)}`);

    let current: LineEdit[] = [];
    // Not `^`, which also matches after a carriage return in the text.
    const headers = /\n(?:diff --git [^\n]*\/(\d+)|@@ -(\d+(?:,\d+)?) \+(\d+(?:,\d+)?) @@)/g;
    for (const [, name, removed = "", added = ""] of `\n${stdout.toString("latin1")}`.matchAll(headers)) {
      if (name) edits.set(this.#keys[Number(name)] as string, (current = []));
      else {
        const [[oldStart, oldEnd], [newStart, newEnd]] = [rangeOf(removed), rangeOf(added)];
        current.push({ oldStart, oldEnd, newStart, newEnd });
      }
    }
    return edits;
  }
}

/** The edits with `context` unchanged lines around each, in a new text of `length` lines. */
export function hunksOf(edits: LineEdit[], length: number, context: number): DiffLine[][] {
  const hunks: DiffLine[][] = [];
  let shownTo = 0;
  const showUpTo = (end: number): void => {
    while (hunks.length > 0 && shownTo < end) hunks.at(-1)?.push({ mark: " ", number: ++shownTo });
  };
  for (const { oldStart, oldEnd, newStart, newEnd } of edits) {
    if (hunks.length === 0 || newStart - shownTo > 2 * context) {
      showUpTo(shownTo + context);
      hunks.push([]);
      shownTo = Math.max(shownTo, newStart - context);
    }
    showUpTo(newStart);
    for (let at = oldStart; at < oldEnd; at++) hunks.at(-1)?.push({ mark: "-", number: at + 1 });
    for (let at = newStart; at < newEnd; at++) hunks.at(-1)?.push({ mark: "+", number: at + 1 });
    shownTo = newEnd;
  }
  showUpTo(Math.min(length, shownTo + context));
  return hunks;
}

/** Git counts from 1, but names an empty range by the line before it. */
function rangeOf(text: string): [start: number, end: number] {
  const [line = 0, length = 1] = text.split(",").map(Number);
  return length === 0 ? [line, line] : [line - 1, line - 1 + length];
}
