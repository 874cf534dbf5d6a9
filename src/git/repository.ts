import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { join, resolve } from "node:path";
import { TandemError, usage } from "../system/errors.ts";
import { realPath } from "../system/files/paths.ts";
import { writeAtomic } from "../system/files/storage.ts";
import { type Output, type RunOptions, runProgram, startProgram } from "../system/processes/programs.ts";
import { oneLine } from "../system/text/format.ts";

/** A place to run git, and the variables that say which repository, index and objects it uses. */
export interface Git {
  root: string;
  env: NodeJS.ProcessEnv;
}

export interface Repository extends Git {
  /** The same for all worktrees of a repository. */
  commonDir: string;
  index: string;
  objectFormat: string;
  /** HEAD's commit at the moment when the repository was found. Absent before the first one. */
  head?: string;
}

// Nothing that Tandem runs may write the user's index, start a daemon or run a hook.
const QUIET = [
  "core.fsmonitor=false",
  "core.splitIndex=false",
  "core.hooksPath=/dev/null",
  "core.safecrlf=false",
  "core.fsync=none",
  "core.longpaths=true",
  "gc.auto=0",
].flatMap((setting) => ["-c", setting]);

/** Undefined outside a working tree. */
export async function findRepository(cwd: string): Promise<Repository | undefined> {
  const questions = [
    "--show-object-format",
    "--show-toplevel",
    "--absolute-git-dir",
    "--git-common-dir",
    "--git-path",
    "index",
    "--revs-only",
    "HEAD",
  ];
  const { code, stdout, stderr } = await runProgram(["git", "rev-parse", ...questions], {
    cwd,
    env: { ...process.env, LC_ALL: "C" },
  });
  if (code === null) {
    throw new TandemError("not_installed", `Tandem needs git, and could not start it: ${oneLine(stderr)}`);
  }
  if (/not a git repository|must be run in a work tree/.test(stderr)) return undefined;
  if (code !== 0) throw usage(`git cannot open this repository: ${oneLine(stderr, 300)}`);
  const [objectFormat = "", ...paths] = stdout.toString().slice(0, -1).split("\n");
  const head = paths.length > 4 && /^[0-9a-f]+$/.test(paths.at(-1) as string) ? paths.pop() : undefined;
  if (paths.length !== 4) throw usage("The repository's path has a line break in it, which Tandem cannot work with.");
  const [root, gitDir, commonDir, index] = paths.map((path) => realPath(resolve(cwd, path))) as [
    string,
    string,
    string,
    string,
  ];
  const env = { GIT_DIR: gitDir, GIT_WORK_TREE: root, GIT_INDEX_FILE: index };
  return { root, commonDir, index, objectFormat, head, env };
}

export function notARepository(cwd: string): TandemError {
  return usage(`${cwd} is not in a git repository. Run this inside one, or give --cwd.`);
}

export function startGit(place: Git, args: string[]): ChildProcessWithoutNullStreams {
  return startProgram(["git", ...QUIET, ...args], optionsFor(place));
}

export function tryGit(place: Git, args: string[], options?: RunOptions): Promise<Output> {
  return runProgram(["git", ...QUIET, ...args], { ...optionsFor(place), ...options });
}

export async function git(place: Git, args: string[], options?: RunOptions): Promise<Buffer> {
  const { code, stdout, stderr } = await tryGit(place, args, options);
  if (code !== 0) throw new TandemError("crashed", `git ${args[0]} failed: ${oneLine(stderr, 300)}`);
  return stdout;
}

export async function gitText(place: Git, args: string[], options?: RunOptions): Promise<string> {
  return (await git(place, args, options)).toString().trim();
}

/** The command's one line of output, or undefined when it fails. */
export async function gitLine(place: Git, args: string[]): Promise<string | undefined> {
  const { code, stdout } = await tryGit(place, args);
  return code === 0 ? stdout.toString().trim() : undefined;
}

/** Makes an object folder that can read the repository's objects, and others', but keeps new ones to itself. */
export function borrowObjects(folder: string, repository: Repository, ...others: string[]): string {
  writeAtomic(join(folder, "info", "alternates"), `${[join(repository.commonDir, "objects"), ...others].join("\n")}\n`);
  return folder;
}

/** The roots of all of the repository's worktrees. */
export async function worktreesOf(repository: Repository): Promise<string[]> {
  const lines = (await git(repository, ["worktree", "list", "--porcelain"])).toString().split("\n");
  return lines.filter((line) => line.startsWith("worktree ")).map((line) => realPath(line.slice("worktree ".length)));
}

function optionsFor({ root, env }: Git): RunOptions {
  return { cwd: root, env: { ...process.env, GIT_OPTIONAL_LOCKS: "0", GIT_TERMINAL_PROMPT: "0", LC_ALL: "C", ...env } };
}
