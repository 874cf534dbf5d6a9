import { realpathSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { attempt } from "../errors.ts";
import { platform } from "../platform/index.ts";

export function statePath(...parts: string[]): string {
  const { TANDEM_HOME, XDG_STATE_HOME } = process.env;
  return resolve(TANDEM_HOME || join(XDG_STATE_HOME || join(homedir(), ".local", "state"), "tandem"), ...parts);
}

export function settingsPath(): string {
  return resolve(process.env.XDG_CONFIG_HOME || join(homedir(), ".config"), "tandem", "config.json");
}

export function codexHome(env = process.env): string {
  return env.CODEX_HOME || join((platform.name !== "windows" && env.HOME) || homedir(), ".codex");
}

export function claudeHome(env = process.env): string {
  return env.CLAUDE_CONFIG_DIR || join(homedir(), ".claude");
}

export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** The path with its links resolved, as far as it exists. */
export function realPath(path: string): string {
  const real = attempt(() => realpathSync.native(path));
  if (real !== undefined || dirname(path) === path) return real ?? path;
  return join(realPath(dirname(path)), basename(path));
}

/** The path itself, then each folder above it. */
export function ancestry(path: string): string[] {
  return dirname(path) === path ? [path] : [path, ...ancestry(dirname(path))];
}

export function jobPath(id: string, ...parts: string[]): string {
  return statePath("jobs", id, ...parts);
}

/** The folder for what belongs to one conversation of a host. */
export function sessionPath(session: string, ...parts: string[]): string {
  return statePath("sessions", session.replace(/[^\w-]/g, "_").slice(0, 100), ...parts);
}
