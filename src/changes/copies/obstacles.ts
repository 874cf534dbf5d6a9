import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, isAbsolute, join, relative } from "node:path";
import { refusal } from "../../system/errors.ts";
import { ancestry, isWithin, realPath } from "../../system/files/paths.ts";
import type { Move } from "./relocate.ts";

const MAX_LISTED = 8;

/** Throws if the check is sure to test the user's files, or to lack its own program. */
export function refuseUnrunnable(check: string, { from, to }: Move): void {
  for (const [index, part] of check.split(/&&|[;|\n(]/).entries()) {
    const words = (part.match(/"[^"]*"|'[^']*'|\S+/g) ?? []).map((word) => word.replace(/^["']|["']$/g, ""));
    const [first = "", second = ""] = words.filter((word) => !/^\w+=/.test(word));
    const path = ["cd", "pushd", ".", "source"].includes(first) ? second : first;
    const named = words
      .map((word) => word.replace(/^-*[\w-]+=/, "").replace(/^(~|\$HOME|\$\{HOME\})(?=\/|$)/, () => homedir()))
      .find((word) => isAbsolute(word) && isWithin(from, realPath(word)));
    if (named) {
      throw refusal(`The check names ${named}, so it would test your files and not the copy's. Use a relative path.`);
    }
    // What a later command needs, an earlier one may make.
    const isNeeded = index === 0 && (path.includes("/") || path !== first);
    if (isNeeded && isWithin(from, join(from, path)) && existsSync(join(from, path)) && !existsSync(join(to, path))) {
      throw refusal(`The check needs ${path}, which a private copy lacks. Name it in .worktreeinclude.`);
    }
  }
}

/** Why the project may not run in its copy. */
export function obstaclesIn({ from, to }: Move, leftOut: string[]): string[] {
  const has = (name: string): boolean => existsSync(join(to, name));
  const names = leftOut.slice(0, MAX_LISTED).map((path) => relative(from, path));
  const more = leftOut.length > MAX_LISTED ? ` and ${leftOut.length - MAX_LISTED} more` : "";
  const above = ancestry(dirname(from)).find((folder) => existsSync(join(folder, "node_modules")));
  const isActive = process.env.VIRTUAL_ENV || process.env.CONDA_PREFIX;
  return [
    names.length > 0 &&
      `The private copy lacks ${names.join(", ")}${more}. If the project needs one, name it in .worktreeinclude.`,
    above &&
      has("package.json") &&
      !has("node_modules") &&
      `The private copy cannot reach the packages in ${above}. If the project needs them, install them in ${from}.`,
    (has("poetry.lock") || has("Pipfile.lock")) &&
      !has(".venv") &&
      !isActive &&
      "Poetry and Pipenv will not find your virtual environment from a private copy. Activate it first.",
    has(".venv/Scripts") &&
      "The programs in .venv\\Scripts start your own Python, not the private copy's. Use `python -m` in a check.",
  ].filter((note) => typeof note === "string");
}
