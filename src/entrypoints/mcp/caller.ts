import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Caller } from "../../contract/request.ts";
import { loadSettings } from "../../contract/settings.ts";
import { attempt } from "../../system/errors.ts";
import { realPath } from "../../system/files/paths.ts";
import type { Wire } from "../../system/processes/json-rpc.ts";
import { parseDuration } from "../../system/time.ts";
import { sessionOfParent } from "../host-session.ts";

/** What the server knows of its client from its start. */
export interface Client {
  name: string;
  cwd: string;
}

const LONGEST_CALL_MS = 25 * 60_000;

export function callerOf(client: Client, meta: Wire): Caller {
  const state = meta["codex/sandbox-state"];
  const host = /claude.code/i.test(client.name) ? "claude" : /codex/i.test(client.name) || state ? "codex" : "mcp";
  // The plugin's server starts in the plugin's own folder under Codex, which says where the user works with each call.
  const reported = state?.sandboxCwd ?? (host === "claude" ? process.env.CLAUDE_PROJECT_DIR : undefined);
  const workspace = realPath(reported ? pathOf(reported) : client.cwd);
  const session =
    host === "claude" ? (sessionOfParent() ?? process.env.CLAUDE_CODE_SESSION_ID) : (meta.sessionId ?? meta.threadId);
  return {
    host,
    workspace,
    session: typeof session === "string" ? session : null,
    sandbox: state && sandboxOf(state.permissionProfile, workspace),
  };
}

/** How long a call may take, a little short of the host's own limit. */
export function patienceOf({ host }: Caller, meta: Wire): number {
  const configured = attempt(() => loadSettings().limits.tool_call);
  if (configured) return parseDuration(configured);
  if (host === "claude") {
    return Math.min(LONGEST_CALL_MS, 0.8 * (Number(process.env.MCP_TOOL_TIMEOUT) || Number.POSITIVE_INFINITY));
  }
  // The plugin's manifest raises Codex's limit from five minutes to an hour. Most other clients allow one minute.
  return host === "codex" ? (meta.plugin_id ? LONGEST_CALL_MS : 280_000) : 50_000;
}

/** Undefined when the host has no limits. What cannot be understood grants nothing. */
function sandboxOf(profile: Wire, workspace: string): Caller["sandbox"] {
  if (profile?.type === "disabled" || profile?.file_system?.type === "unrestricted") return undefined;
  const special: Record<string, string | undefined> = {
    root: "/",
    slash_tmp: "/tmp",
    tmpdir: process.env.TMPDIR,
    project_roots: workspace,
    workspace_roots: workspace,
  };
  return (profile?.file_system?.entries ?? []).flatMap(({ path, access }: Wire) => {
    const base = path?.type === "path" ? pathOf(path.path) : special[path?.value?.kind];
    return base ? [{ path: realPath(resolve(base, path.value?.subpath ?? "")), write: access === "write" }] : [];
  });
}

function pathOf(location: string): string {
  return location.startsWith("file:") ? fileURLToPath(location) : location;
}
