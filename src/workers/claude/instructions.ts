import { existsSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { attempt } from "../../system/errors.ts";
import { ancestry, claudeHome, isWithin, realPath } from "../../system/files/paths.ts";
import { pathsUnder } from "../../system/files/storage.ts";
import { readUserFile } from "../../system/parsing/user-files.ts";
import { importsIn } from "../../system/text/imports.ts";
import { isCredentialFile, maskTokens } from "../../system/text/secrets.ts";
import type { RunSpec } from "../worker.ts";
import { absolutePath, strings } from "./user-settings.ts";

export const INSTRUCTION_FILES = /(^|\/)(CLAUDE(\.local)?\.md|\.claude\/rules\/.*)$/;
const MAX_IMPORT_DEPTH = 5;

/** Claude Code loads instruction files only along with the settings beside them, so this loads them in its place. */
export class Instructions {
  readonly #spec: RunSpec;
  readonly #home: string;
  readonly #excluded: RegExp[];
  readonly #given = new Set<string>();

  constructor(spec: RunSpec, env: NodeJS.ProcessEnv, excludes: unknown) {
    this.#spec = spec;
    this.#home = claudeHome(env);
    this.#excluded = strings(excludes).map(globPattern);
  }

  /** The user's own, and those of every folder down to where the user works. */
  atStart(): string {
    const { root, cwd } = this.#spec.project ?? { root: this.#spec.cwd, cwd: this.#spec.cwd };
    const folders = ancestry(cwd).filter((folder) => !(this.#spec.rulesInPrompt && isWithin(root, folder)));
    return [
      ...[join(this.#home, "CLAUDE.md"), ...rulesIn(this.#home)].flatMap((file) => this.#load(file)),
      ...folders.reverse().flatMap((folder) => this.#loadFolder(folder, isWithin(root, folder) ? root : folder)),
    ].join("\n\n");
  }

  /** Those of the folders above a file that the worker has opened, unless it has them already. */
  forFile(path: string): string {
    const { cwd, untrusted } = this.#spec;
    const folders = ancestry(dirname(absolutePath(path, cwd))).filter((folder) => !untrusted && isWithin(cwd, folder));
    return folders
      .reverse()
      .flatMap((folder) => this.#loadFolder(folder, cwd))
      .join("\n\n");
  }

  #loadFolder(folder: string, bound: string): string[] {
    const claude = join(folder, ".claude");
    const shared = [join(folder, "CLAUDE.md"), join(claude, "CLAUDE.md"), ...rulesIn(claude)];
    return [...shared, join(folder, "CLAUDE.local.md")].flatMap((file) => this.#load(file, bound));
  }

  /** A file with its imports. A project's links and imports may not lead out of `bound`, or to its credentials. */
  #load(file: string, bound?: string, depth = 0): string[] {
    if (!existsSync(file)) return [];
    const path = realPath(file);
    const name = relative(realPath(bound ?? "/"), path).replaceAll("\\", "/");
    const strays = bound && (!isWithin(realPath(bound), path) || isCredentialFile(name) || name.startsWith(".git/"));
    const isHidden = this.#spec.hidden?.some((folder) => isWithin(folder, path));
    if (strays || isHidden || this.#excluded.some((pattern) => pattern.test(file.replaceAll("\\", "/")))) return [];
    const text = attempt(() => readUserFile(path).trim());
    if (!text || this.#given.has(text)) return [];
    this.#given.add(text);
    const imports = depth < MAX_IMPORT_DEPTH ? importsIn(text) : [];
    // A path in the user's checkout would send a worker in a private copy to the wrong files.
    return [
      `Instructions from ${bound ? name : file}, which you must follow:\n\n${maskTokens(text).text}`,
      ...imports.flatMap((target) => this.#load(absolutePath(target, dirname(path)), bound, depth + 1)),
    ];
  }
}

/** A rule for certain paths names them in its front matter, which the model then reads. */
function rulesIn(folder: string): string[] {
  return pathsUnder(join(folder, "rules")).filter((path) => path.endsWith(".md"));
}

function globPattern(glob: string): RegExp {
  const wildcards: Record<string, string> = { "**/": "(.*/)?", "**": ".*", "*": "[^/]*", "?": "[^/]" };
  return new RegExp(`^${glob.replace(/\*\*\/?|[^\w/]/g, (part) => wildcards[part] ?? `\\${part}`)}$`);
}
