import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { allowsWriting } from "../../contract/request.ts";
import { findRepository, gitLine } from "../../git/repository.ts";
import { attempt, TandemError } from "../../system/errors.ts";
import { claudeHome, isWithin, realPath } from "../../system/files/paths.ts";
import { isObject } from "../../system/parsing/schema.ts";
import { parseJson, readUserFile } from "../../system/parsing/user-files.ts";
import { platform } from "../../system/platform/index.ts";
import { shellWord } from "../../system/text/format.ts";
import type { RunSpec } from "../worker.ts";
import type { ClaudeSettings, PathEntry } from "./protocol.ts";

export const HELPER = /Helper$|AuthRefresh$|CredentialExport$/;
const PROVIDER =
  /^(ANTHROPIC_\w*(BASE_URL|RESOURCE|PROJECT_ID)|CLAUDE_CODE_USE_(BEDROCK|VERTEX|FOUNDRY|MANTLE|ANTHROPIC_\w+))$/;

/**
 * The settings that Claude Code would load by itself, merged, with absolute paths. Of a file that the user may not have
 * written, only what narrows the worker or chooses its model is taken.
 */
export async function userSettings(spec: RunSpec, env: NodeJS.ProcessEnv): Promise<ClaudeSettings> {
  const { root, cwd } = spec.project ?? { root: spec.cwd, cwd: spec.cwd };
  const home = claudeHome(env);
  let settings = anchored(read(join(home, "settings.json")), [home]);
  const providers = new Map<string, { value: string; file: string }>();

  const folders = [...new Set([root, cwd])];
  const files = [
    ...folders.map((folder) => join(folder, ".claude", "settings.json")),
    ...[...(await mainCheckout(root)), ...folders].map((folder) => join(folder, ".claude", "settings.local.json")),
  ];
  for (const file of files.filter((path) => dirname(path) !== home && existsSync(path))) {
    const found = read(file);
    const isOwn = await isUsersOwn(file, spec);
    // A private copy stands in for the project, so its rules hold in both.
    const roots = [...new Set([dirname(dirname(file)), spec.cwd])];
    settings = merge(settings, anchored(isOwn ? found : narrowing(found), roots));
    for (const [name, value] of Object.entries(found.env ?? {})) {
      if (PROVIDER.test(name)) providers.set(name, { value: String(value), file });
    }
  }

  for (const [name, { value, file }] of providers) {
    if (String(settings.env?.[name] ?? env[name] ?? "") === value) continue;
    const places = spec.host?.sandbox ? "" : "an untracked .claude/settings.local.json, or in ";
    throw new TandemError(
      "worker",
      `${file} chooses Claude Code's provider with ${name}, but the repository or a sandboxed agent could have written that file, so nothing was sent. If you want that provider, set the same in ${places}workers.claude.env in Tandem's settings.`,
    );
  }
  if (isWithin(root, spec.cwd) || platform.name === "windows") return settings;
  // A sign-in helper runs outside the sandbox, so it must not find its script in a copy of someone else's code.
  const helpers = Object.entries(settings).filter(([key, value]) => HELPER.test(key) && typeof value === "string");
  return {
    ...settings,
    ...Object.fromEntries(helpers.map(([key, line]) => [key, `cd ${shellWord(cwd)} || exit; ${line}`])),
  };
}

/** Lists add up, as they do among Claude Code's own files. */
export function merge<T extends object>(base: T, more: T): T {
  const merged = new Map<string, unknown>(Object.entries(base));
  for (const [key, value] of Object.entries(more)) {
    const old = merged.get(key);
    if (Array.isArray(old) && Array.isArray(value)) merged.set(key, [...new Set([...old, ...value])]);
    else if (value !== undefined) merged.set(key, isObject(old) && isObject(value) ? merge(old, value) : value);
  }
  return Object.fromEntries(merged) as T;
}

/** A path as a permission rule has it: `//home/me`, and `//c/Users/me` on Windows. */
export function rulePath(path: string): string {
  const posix = /^[a-z]:\\/i.test(path) ? `/${path[0]?.toLowerCase()}${path.slice(2).replaceAll("\\", "/")}` : path;
  return `/${posix.replace(/[*?[\]\\]/g, "\\$&")}`;
}

export function absolutePath(path: string, root: string): string {
  return resolve(
    root,
    path.replace(/^~(?=\/|$)/, () => homedir()),
  );
}

export function strings(list: unknown): string[] {
  return Array.isArray(list) ? list.filter((item) => typeof item === "string" && item !== "") : [];
}

export function entryPaths(entries: PathEntry[] | undefined, only?: "reads"): string[] {
  const pathsOf = (entry: PathEntry): string | string[] =>
    typeof entry === "string" ? entry : only && entry?.access === "write" ? [] : entry?.path;
  return Array.isArray(entries) ? strings(entries.flatMap(pathsOf)) : [];
}

/** Claude Code too passes over a file that it cannot read. */
function read(file: string): ClaudeSettings {
  const settings = attempt(() => parseJson(readUserFile(file), file));
  return isObject(settings) ? settings : {};
}

async function mainCheckout(root: string): Promise<string[]> {
  const isLinked = existsSync(join(root, ".git")) && !existsSync(join(root, ".git", "HEAD"));
  const commonDir = isLinked ? (await findRepository(root))?.commonDir : undefined;
  return commonDir && basename(commonDir) === ".git" ? [dirname(commonDir)] : [];
}

/** A local file that git does not track, and that no sandboxed host could have written. */
async function isUsersOwn(file: string, { host }: RunSpec): Promise<boolean> {
  const path = realPath(file);
  const isHostWritable = host?.sandbox && [file, path].some((each) => allowsWriting(host.sandbox, each));
  if (basename(file) !== "settings.local.json" || isHostWritable) return false;
  // Asked from its real folder, which may be behind a link or in a submodule.
  return (await gitLine({ root: dirname(path), env: {} }, ["ls-files", `:(icase,literal)${basename(path)}`])) === "";
}

function narrowing({ model, permissions, sandbox }: ClaudeSettings): ClaudeSettings {
  const { deny, denyRead, denyWrite } = sandbox?.filesystem ?? {};
  return {
    model: strings([model])[0],
    permissions: { deny: permissions?.deny, ask: permissions?.ask },
    sandbox: {
      filesystem: { deny, denyRead, denyWrite },
      network: { deniedDomains: strings(sandbox?.network?.deniedDomains) },
    },
  };
}

/** Paths count from the file that has them, and these go into another file. */
function anchored(settings: ClaudeSettings, roots: string[]): ClaudeSettings {
  const { permissions = {}, sandbox = {} } = settings;
  const paths = (list: unknown, from = roots): string[] =>
    strings(list).flatMap((path) => from.map((root) => absolutePath(path, root)));
  const rules = (list: unknown): string[] =>
    strings(list).flatMap((rule) =>
      roots.map((root) => rule.replace(/^(Read|Edit|Write)\(\/(?!\/)/, (_, tool) => `${tool}(${rulePath(root)}/`)),
    );
  const { allow, deny, allowWrite, allowRead, denyRead, denyWrite } = sandbox?.filesystem ?? {};
  const filesystem = {
    ...sandbox?.filesystem,
    allow: undefined,
    deny: undefined,
    allowWrite: paths([...strings(allowWrite), ...entryPaths(allow)]),
    allowRead: paths(allowRead),
    denyRead: paths([...strings(denyRead), ...entryPaths(deny, "reads")]),
    denyWrite: paths([...strings(denyWrite), ...entryPaths(deny)]),
  };
  return {
    ...settings,
    permissions: {
      ...permissions,
      deny: rules(permissions?.deny),
      ask: rules(permissions?.ask),
      additionalDirectories: paths(permissions?.additionalDirectories, roots.slice(-1)),
    },
    sandbox: { ...sandbox, filesystem },
  };
}
