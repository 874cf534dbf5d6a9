import { lstatSync, rmdirSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import { attempt } from "../system/errors.ts";
import { listFolder } from "../system/files/storage.ts";

// A sandbox protects paths that do not exist by mounting over empty stand-ins, and a kill leaves those behind.
// Which paths changes with each version, so they are known by their looks: new, empty, and read-only or in an agent's folder.

const AGENT_FOLDERS = [".claude", ".codex", ".agents"];

/** The paths in a folder where placeholders turn up, inner ones first. */
export function candidatesIn(cwd: string): string[] {
  const folders = AGENT_FOLDERS.filter((name) => attempt(() => lstatSync(join(cwd, name)).isDirectory()));
  return [
    ...folders.flatMap((folder) => listFolder(join(cwd, folder)).map((name) => `${folder}/${name}`)),
    ...listFolder(cwd),
  ];
}

export function removePlaceholders(cwd: string, earlier: string[]): void {
  const known = new Set(earlier);
  for (const name of candidatesIn(cwd).filter((candidate) => !known.has(candidate))) {
    attempt(() => {
      const path = join(cwd, name);
      const stats = lstatSync(path);
      if (stats.isFile() && stats.size === 0 && (stats.mode & 0o222) === 0) unlinkSync(path);
      else if (AGENT_FOLDERS.includes(name.split("/")[0] as string)) rmdirSync(path);
    });
  }
}
