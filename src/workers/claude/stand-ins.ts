import { existsSync, lstatSync, rmdirSync, unlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { attempt } from "../../system/errors.ts";
import { platform } from "../../system/platform/index.ts";
import type { RunSpec } from "../worker.ts";

const PROTECTED =
  ".bash_profile .bashrc .gitconfig .gitmodules .idea .mcp.json .profile .ripgreprc .vscode .zprofile .zshrc";
/** What the sandbox makes in a git folder and never removes, inner ones first. */
const LEFT_IN_GIT = `info/.claude-sandbox-noreplace lfs/tmp/.claude-sandbox-noreplace lfs/.claude-sandbox-noreplace
  lfs/tmp lfs config.worktree NOTES_MERGE_WORKTREE glab-cli remotes worktrees`;

/**
 * On Linux the sandbox mounts /dev/null over each protected name that the workspace lacks, and tools that walk the
 * folder, such as pytest, fail on a device. So while a command runs, empty files stand there instead.
 */
export class StandIns {
  readonly #paths: string[];
  /** What the sandbox will leave where the job may not write. */
  readonly #leftovers: string[];
  readonly #running = new Set<string>();
  readonly #made: string[] = [];

  /** Must come before the sandbox starts, to know what was there. */
  constructor({ access, cwd, guarded = [] }: RunSpec) {
    const isNeeded = access === "write" && platform.name === "linux";
    const inGit = [join(cwd, ".git"), ...guarded].flatMap((git) =>
      LEFT_IN_GIT.split(/\s+/).map((name) => join(git, name)),
    );
    const inWorkspace = access === "read" ? [join(cwd, ".claude", ".cc-writes"), join(cwd, ".claude")] : [];
    this.#paths = isNeeded ? PROTECTED.split(" ").map((name) => join(cwd, name)) : [];
    this.#leftovers = [...inGit, ...inWorkspace].filter((path) => !existsSync(path));
  }

  commandStarts(id: string): void {
    this.#running.add(id);
    const create = (path: string): boolean => writeFileSync(path, "", { flag: "wx", mode: 0o444 }) === undefined;
    this.#made.push(...this.#paths.filter((path) => attempt(() => create(path))));
  }

  commandEnds(id: string): void {
    if (!this.#running.delete(id) || this.#running.size > 0) return;
    for (const path of this.#made.splice(0)) removeIfEmpty(path);
  }

  /** Those of a command that was cut short go with the job's other placeholders, once nothing of it runs. */
  release(): void {
    for (const path of this.#leftovers) removeIfEmpty(path);
  }
}

function removeIfEmpty(path: string): void {
  attempt(() => (lstatSync(path).isDirectory() ? rmdirSync(path) : lstatSync(path).size === 0 && unlinkSync(path)));
}
