import { readdirSync } from "node:fs";
import { join, parse, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Caller, SandboxRule } from "../../contract/request.ts";
import { attempt } from "../../system/errors.ts";
import { realPath } from "../../system/files/paths.ts";

/** Codex's report of the sandbox that its own commands run in. */
export interface SandboxState {
  sandboxCwd?: string;
  permissionProfile?: {
    type: string;
    network?: string;
    file_system?: { type: string; entries?: Entry[]; glob_scan_max_depth?: number };
  };
}

interface Entry {
  path?: { path?: string; pattern?: string; value?: { kind: string; subpath?: string | null } };
  access: string;
}

/** Empty when the host has no limits. What cannot be understood grants nothing. */
export function hostSandbox(
  { permissionProfile: profile }: SandboxState,
  workspace: string,
): Pick<Caller, "sandbox" | "network"> {
  if (profile?.type === "disabled") return {};
  const network = profile?.network === "enabled";
  const { type, entries = [], glob_scan_max_depth: depth } = profile?.file_system ?? {};
  if (type === "unrestricted") return { network };
  const special: Record<string, string | undefined> = {
    root: "/",
    slash_tmp: "/tmp",
    tmpdir: process.env.TMPDIR,
    project_roots: workspace,
    workspace_roots: workspace,
  };
  const sandbox = entries.flatMap(({ path: { path, pattern, value } = {}, access }): SandboxRule[] => {
    const base = path ? pathOf(path) : special[value?.kind ?? ""];
    const paths = base ? [resolve(base, value?.subpath ?? "")] : [];
    if (pattern && access !== "write") paths.push(...expandGlob(resolve(workspace, pattern), depth));
    const hidden = access === "deny" || access === "none";
    return paths.map((each) => ({ path: realPath(each), write: access === "write", ...(hidden && { hidden }) }));
  });
  return { sandbox, network };
}

export function pathOf(location: string): string {
  return location.startsWith("file:") ? fileURLToPath(location) : location;
}

/** The paths that match now, which is all that Codex's own sandbox holds to on Linux. */
function expandGlob(pattern: string, maxDepth = Number.POSITIVE_INFINITY): string[] {
  const walk = (folder: string, [part, ...rest]: string[], depth: number): string[] => {
    if (part === undefined) return [folder];
    const entries = attempt(() => readdirSync(folder, { withFileTypes: true })) ?? [];
    if (part === "**") {
      const below = entries.filter((entry) => entry.isDirectory() && depth < maxDepth && rest.length > 0);
      const deeper = below.flatMap(({ name }) => walk(join(folder, name), [part, ...rest], depth + 1));
      return [...walk(folder, rest, depth), ...deeper];
    }
    const source = part
      .replace(/[.+^$()|]/g, "\\$&")
      .replace(/\{(.*?)\}/g, (_, choices: string) => `(${choices.replaceAll(",", "|")})`)
      .replaceAll("[!", "[^")
      .replaceAll("?", ".")
      .replaceAll("*", ".*");
    const wanted = attempt(() => new RegExp(`^${source}$`, "s"));
    const found = entries.filter(({ name }) => name === part || wanted?.test(name));
    return found.flatMap(({ name }) => walk(join(folder, name), rest, depth));
  };
  const { root } = parse(pattern);
  return walk(root, pattern.slice(root.length).split(/[\\/]/), 0);
}
