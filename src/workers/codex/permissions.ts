import { existsSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { allowsWriting } from "../../contract/request.ts";
import { credentialPaths } from "../../sandbox/credentials.ts";
import { codexHome, isWithin, realPath } from "../../system/files/paths.ts";
import { listFolder, makeFolder } from "../../system/files/storage.ts";
import { isObject } from "../../system/parsing/schema.ts";
import { platform } from "../../system/platform/index.ts";
import type { DriverContext, RunSpec } from "../worker.ts";
import type { Config, PathRules, PermissionProfile } from "./config.ts";

/** The user's own permissions, cut down to the job's rights and the host's, with the job's own paths added. */
export function permissionProfile(
  spec: RunSpec,
  { config, project }: { config: Config; project: Config },
  { scratch, env }: DriverContext,
): PermissionProfile {
  const own = profileOf(config, config.default_permissions);
  const writes = spec.access === "write";
  const each = (access: string, paths: string[] = []): PathRules =>
    Object.fromEntries(paths.map((path) => [path, access]));
  const places: Record<string, string> = {
    ":root": "/",
    ":slash_tmp": "/tmp",
    ":tmpdir": tmpdir(),
    ":workspace_roots": spec.cwd,
  };

  const granted: string[] = [];
  const capped = (rules: PathRules, base: string): PathRules =>
    mapRules(rules, (key, access) => {
      const path = realPath(resolve(base, places[key] ?? key.replace(/^~(?=$|[\\/])/, homedir())));
      if (typeof access === "object") return capped(access, path);
      if (access !== "write") return access;
      const isGuarded = spec.guarded?.some((guarded) => isWithin(guarded, path));
      if (!writes || spec.untrusted || isGuarded || !allowsWriting(spec.host?.sandbox, path)) return "read";
      granted.push(path);
      return access;
    });
  const inRoots = own.filesystem?.[":workspace_roots"];
  const perRoot = { ".": own.extends === ":workspace" ? "write" : "read", ...(isObject(inRoots) && inRoots) };
  const roots = Object.entries(own.workspace_roots ?? {}).flatMap(([root, isOn]) => (isOn ? [[root, perRoot]] : []));
  const users = capped({ ...Object.fromEntries(roots), ...own.filesystem }, codexHome(env));
  // A folder that the host may write can hold one that it may not.
  const hosts = spec.host?.sandbox?.filter(
    ({ path, write, hidden }) => !write && !hidden && granted.some((root) => isWithin(root, path)),
  );
  const writable: PathRules = {
    ":workspace_roots": { ".": "write" },
    ...each("write", [makeFolder(join(scratch, "tmp")), ...(spec.writable ?? [])]),
    ...each("read", [...(spec.guarded ?? []), ...(hosts ?? []).map(({ path }) => path)]),
  };
  const hidden = [
    ...(spec.hidden ?? []),
    ...(spec.untrusted ? credentials(env, [spec.cwd, scratch]) : []),
    // Codex runs a command that matches a saved allow rule outside the sandbox, unless the profile denies some read.
    // That slows its start, so it is done only where there are rules.
    ...(hasRules(env) ? [makeFolder(join(scratch, "denied"))] : []),
  ];
  const isOnline = writes && !spec.untrusted && spec.host?.network !== false && own.network?.enabled;
  return {
    // A profile that extends nothing can read only what it lists.
    extends: own.extends && (writes ? ":workspace" : ":read-only"),
    filesystem: [
      own.extends ? {} : { ":workspace_roots": { ".": "read" }, ...each("read", [scratch, spec.readable ?? scratch]) },
      writes && own.extends ? each("read", [":slash_tmp", ":tmpdir"]) : {},
      users,
      writes ? writable : {},
      denials(users),
      denials(profileOf(project, project.default_permissions).filesystem),
      each("deny", hidden),
    ].reduce(merged),
    network: isOnline ? own.network : { enabled: false },
  };
}

/** A named profile with those that it extends, or else what the older `sandbox_workspace_write` amounts to. */
function profileOf(config: Config, name: string | undefined): PermissionProfile {
  if (!name) {
    const { writable_roots: roots = [], network_access: enabled } = config.sandbox_workspace_write ?? {};
    const filesystem = Object.fromEntries(roots.map((root) => [root, "write"]));
    return { extends: ":workspace", filesystem, network: { enabled } };
  }
  const { [name]: profile, ...permissions } = config.permissions ?? {};
  if (!profile) return { extends: name };
  const parent = profile.extends ? profileOf({ permissions }, profile.extends) : {};
  return { ...merged(parent, profile), extends: parent.extends };
}

/** Tables are merged key by key, as Codex merges its layers. TOML has no null. */
function merged<T extends object>(base: T, over: T): T {
  const result = { ...base } as Record<string, unknown>;
  for (const [key, value] of Object.entries(over).filter(([, each]) => each !== null && each !== undefined)) {
    result[key] = isObject(value) ? merged(isObject(result[key]) ? result[key] : {}, value) : value;
  }
  return result as T;
}

export function denials(rules: PathRules = {}): PathRules {
  const entries = Object.entries(mapRules(rules, (_, access) => (isObject(access) ? denials(access) : access)));
  return Object.fromEntries(
    entries.filter(([, access]) => (isObject(access) ? Object.keys(access).length : /deny|none/.test(`${access}`))),
  );
}

function mapRules(rules: PathRules, change: (key: string, access: PathRules[string]) => PathRules[string]): PathRules {
  return Object.fromEntries(Object.entries(rules).map(([key, access]) => [key, change(key, access)]));
}

function credentials(env: NodeJS.ProcessEnv, needed: string[]): string[] {
  const home = codexHome(env);
  // Codex starts its sandbox from its home, and may be installed there.
  const codex = listFolder(home).filter((name) => /\.(json|toml|env)$|^(sessions|shell_snapshots)$/.test(name));
  return [...credentialPaths(env).filter((path) => path !== home), ...codex.map((name) => join(home, name))].filter(
    (path) => existsSync(path) && !needed.some((folder) => isWithin(path, folder)),
  );
}

function hasRules(env: NodeJS.ProcessEnv): boolean {
  const system = platform.name === "windows" ? join(env.PROGRAMDATA ?? "", "OpenAI", "Codex") : "/etc/codex";
  return [codexHome(env), system].some((folder) => listFolder(join(folder, "rules")).length > 0);
}
