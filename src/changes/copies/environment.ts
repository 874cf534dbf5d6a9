import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, dirname, isAbsolute, join } from "node:path";
import { SESSION_VARIABLE } from "../../contract/environment.ts";
import { attempt } from "../../system/errors.ts";
import { isWithin, realPath } from "../../system/files/paths.ts";
import { listFolder, writeAtomic } from "../../system/files/storage.ts";
import { findPrograms } from "../../system/processes/programs.ts";
import { copyFolder } from "./copy-files.ts";
import { EDITABLE_INSTALL, type Move, movedPath, movedSearchPaths, movedText, relocate } from "./relocate.ts";

/** These say who and where the user is, even when that is inside the repository. */
const UNMOVED = /^(HOME|PWD|OLDPWD|_|TMPDIR|XDG_\w+|TANDEM_\w+|CODEX_\w+|CLAUDE_\w+)$/;

/** The variables for a copy. A Python outside the tree that has the project installed is made to find the copy instead. */
export async function copyEnvironment(tree: Move): Promise<Record<string, string>> {
  // Tandem's additions are in the git folder, where they are no change and cannot be written.
  const extras = join(tree.to, ".git", "python");
  const moves = [tree];
  const searched: string[] = [];
  for (const prefix of pythonPrefixes().filter((path) => !isWithin(tree.from, path))) {
    const installs = editableInstalls(prefix, tree);
    if (installs.length > 0 && existsSync(join(prefix, "pyvenv.cfg"))) {
      const move = { from: prefix, to: join(extras, `venv-${moves.length}`) };
      moves.push(move);
      await copyFolder(move.from, move.to);
      await relocate([move], moves);
      continue;
    }
    // Any other Python is too large to copy. PYTHONPATH comes before its packages, and before its import hooks.
    for (const { name, text } of installs) {
      if (name.endsWith(".py")) writeAtomic(join(extras, name), text);
      searched.push(
        ...(name.endsWith(".py")
          ? [extras]
          : text.split(/\r?\n/).filter((line) => isAbsolute(line) && isWithin(tree.to, line))),
      );
    }
  }

  const env: Record<string, string> = {};
  for (const [name, value = ""] of Object.entries(process.env)) {
    if (UNMOVED.test(name) || SESSION_VARIABLE.test(name)) continue;
    const moved = value
      .split(delimiter)
      .map((part) => (isAbsolute(part) ? movedPath(part, moves) : movedText(part, moves)))
      .join(delimiter);
    if (moved !== value) env[name] = moved;
  }
  if (searched.length > 0) {
    env.PYTHONPATH = [env.PYTHONPATH ?? process.env.PYTHONPATH, ...new Set(searched)].filter(Boolean).join(delimiter);
  }
  // To uv the copy is a new project, which it would build again, from the network.
  if (existsSync(join(tree.to, "uv.lock")) && existsSync(join(tree.to, ".venv"))) env.UV_NO_SYNC = "1";
  return env;
}

/** Found without starting Python, which would run whatever its packages hook in. */
function pythonPrefixes(): string[] {
  const { VIRTUAL_ENV, CONDA_PREFIX, PYTHONUSERBASE, PYENV_ROOT = join(homedir(), ".pyenv") } = process.env;
  const onPath = ["python", "python3", "pytest"]
    .flatMap((name) => findPrograms(name))
    .map((path) => dirname(dirname(path)));
  const pyenv = listFolder(join(PYENV_ROOT, "versions")).map((name) => join(PYENV_ROOT, "versions", name));
  const prefixes = [
    VIRTUAL_ENV,
    CONDA_PREFIX,
    PYTHONUSERBASE ?? join(homedir(), ".local"),
    "/usr/local",
    ...onPath,
    ...pyenv,
  ];
  return [...new Set(prefixes.flatMap((path) => (path ? [realPath(path)] : [])))];
}

/** The files that point from a Python's packages into the tree, as they should read in the copy. */
function editableInstalls(prefix: string, tree: Move): { name: string; text: string }[] {
  const versions = listFolder(join(prefix, "lib")).filter((name) => /^(python|pypy)/.test(name));
  const sites = ["Lib", ...versions.map((name) => join("lib", name))].flatMap((lib) =>
    ["site-packages", "dist-packages"].map((name) => join(prefix, lib, name)),
  );
  return sites.flatMap((site) =>
    listFolder(site)
      .filter((name) => EDITABLE_INSTALL.test(name))
      .flatMap((name) => {
        const old = attempt(() => readFileSync(join(site, name), "utf8")) ?? "";
        const text = movedSearchPaths(old, [tree]);
        return text === old ? [] : [{ name, text }];
      }),
  );
}
