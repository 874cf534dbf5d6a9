import { existsSync, rmdirSync, statSync, unlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { attempt } from "../../system/errors.ts";
import { platform } from "../../system/platform/index.ts";
import type { RunSpec } from "../worker.ts";
import type { Confinement } from "./confinement.ts";

const PROTECTED =
  ".bash_profile .bashrc .gitconfig .gitmodules .idea .mcp.json .profile .ripgreprc .vscode .zprofile .zshrc";

/**
 * On Linux the sandbox mounts /dev/null over each protected name that the workspace lacks, and tools that walk the
 * folder, such as pytest, fail on a device. So while a command runs, empty files stand there instead.
 */
export class StandIns {
  readonly #paths: string[];
  /** The sandbox makes these, and a job that reads must leave the workspace as it was. */
  readonly #folders: string[];
  readonly #running = new Set<string>();
  readonly #made: string[] = [];

  constructor({ access, cwd }: RunSpec, { shell }: Confinement) {
    const isNeeded = shell === "sandboxed" && access === "write" && platform.name === "linux";
    const folders = [join(cwd, ".claude", ".cc-writes"), join(cwd, ".claude")];
    this.#paths = isNeeded ? PROTECTED.split(" ").map((name) => join(cwd, name)) : [];
    this.#folders = shell === "sandboxed" && access === "read" ? folders.filter((path) => !existsSync(path)) : [];
  }

  commandStarts(id: string): void {
    this.#running.add(id);
    const create = (path: string): boolean => writeFileSync(path, "", { flag: "wx", mode: 0o444 }) === undefined;
    this.#made.push(...this.#paths.filter((path) => attempt(() => create(path))));
  }

  commandEnds(id: string): void {
    if (!this.#running.delete(id) || this.#running.size > 0) return;
    for (const path of this.#made.splice(0)) attempt(() => statSync(path).size === 0 && unlinkSync(path));
  }

  /** Those of a command that was cut short go with the job's other placeholders, once nothing of it runs. */
  release(): void {
    for (const folder of this.#folders) attempt(() => rmdirSync(folder));
  }
}
