import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { attempt, usage } from "../../system/errors.ts";
import { ancestry, codexHome } from "../../system/files/paths.ts";
import { isObject } from "../../system/parsing/schema.ts";
import { readUserFile } from "../../system/parsing/user-files.ts";
import type { DriverContext } from "../worker.ts";

/** The keys of Codex's config.toml that Tandem reads. Through `config/read`, one that is not set may be null. */
export interface Config extends Record<string, unknown> {
  model_provider?: string;
  model_providers?: Record<string, { env_key?: string }>;
  default_permissions?: string;
  permissions?: Record<string, PermissionProfile>;
  sandbox_workspace_write?: { writable_roots?: string[]; network_access?: boolean };
  shell_environment_policy?: { set?: Record<string, string>; exclude?: string[]; filters?: Record<string, string> };
  features?: Record<string, unknown>;
  developer_instructions?: string;
  project_doc_fallback_filenames?: string[];
}

export interface PermissionProfile {
  extends?: string;
  filesystem?: PathRules;
  workspace_roots?: Record<string, boolean>;
  network?: { enabled?: boolean; allow_local_binding?: boolean };
}

/** A path's access, or the rules for the paths below it. One key, `glob_scan_max_depth`, holds a number. */
export interface PathRules {
  [path: string]: string | number | PathRules;
}

/** Keys that run no command and widen no access. */
const HARMLESS =
  /^(model(_(reasoning_\w+|verbosity|context_window|auto_compact_\w+))?|service_tier|personality|developer_instructions)$/;

/** `codex app-server` takes no --profile, so Tandem reads the file and passes its keys on. */
export async function readProfile({ profile, env }: DriverContext): Promise<Config> {
  if (!profile) return {};
  const file = join(codexHome(env), `${profile}.config.toml`);
  if (!existsSync(file))
    throw usage(`Codex has no profile "${profile}". Write ${file}, or change workers.codex.profile.`);
  const { parseToml } = await import("../../system/parsing/parsers.ts");
  const { mcp_servers: _, ...config } = await parseToml(readUserFile(file), file);
  for (const [key, value] of Object.entries(config)) {
    if (/_(file|json)$/.test(key) && typeof value === "string" && !value.startsWith("~")) {
      config[key] = resolve(codexHome(env), value);
    }
  }
  return config;
}

/** Other users can read a command line, so keys that may hold a secret are left out. A thread gets them over the pipe. */
export function configFlags(config: Config): string[] {
  return Object.entries(config).flatMap(([key, value]) => ["-c", `${key}=${inlineToml(value)}`]);
}

/** What a worker keeps of a project's own .codex, which `project` includes only if the user trusts it. */
export function projectSettings(user: Config, project: Config, cwd: string): Config {
  const kept = Object.entries(project).filter(([key, value]) => HARMLESS.test(key) && value !== user[key]);
  const texts = fallbackInstructions(project.project_doc_fallback_filenames ?? [], cwd);
  const instructions = [project.developer_instructions ?? [], ...texts].flat().join("\n\n");
  return { ...Object.fromEntries(kept), ...(texts.length > 0 && { developer_instructions: instructions }) };
}

/** Codex reads no instructions in a folder that is marked untrusted. The prompt has those with the usual names. */
function fallbackInstructions(names: string[], cwd: string): string[] {
  const folders = ancestry(cwd);
  const root = folders.findIndex((folder) => existsSync(join(folder, ".git")));
  return folders
    .slice(0, Math.max(root, 0) + 1)
    .reverse()
    .flatMap((folder) => {
      const name = ["AGENTS.override.md", "AGENTS.md", ...names].find((each) => existsSync(join(folder, each)));
      if (!name || /^(AGENTS(\.override)?|CLAUDE)\.md$/.test(name)) return [];
      return attempt(() => readUserFile(join(folder, name))) ?? [];
    });
}

function inlineToml(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inlineToml).join(",")}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const entries = Object.entries(value).filter(
    ([key, item]) => item !== undefined && !/^(experimental_bearer_token|(http_)?headers|query_params|set)$/.test(key),
  );
  return `{${entries.map(([key, item]) => `${JSON.stringify(key)}=${inlineToml(item)}`).join(",")}}`;
}
