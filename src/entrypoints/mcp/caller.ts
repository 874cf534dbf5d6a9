import { dirname } from "node:path";
import type { Caller } from "../../contract/request.ts";
import { loadSettings } from "../../contract/settings.ts";
import { attempt, refusal } from "../../system/errors.ts";
import { isWithin, realPath, statePath } from "../../system/files/paths.ts";
import { makeFolder } from "../../system/files/storage.ts";
import { installedEntry } from "../../system/loading/supervisor-process.ts";
import { parseDuration } from "../../system/time.ts";
import { sessionOfParent } from "../host-session.ts";
import { hostSandbox, pathOf, type SandboxState } from "./host-sandbox.ts";

/** What the server knows of its client from its start. */
export interface Client {
  name: string;
  cwd: string;
}

/** What a client sends beside a call's fields. All but the first are Codex's. */
export interface CallMeta {
  progressToken?: string | number;
  sessionId?: unknown;
  threadId?: unknown;
  plugin_id?: string;
  "codex/sandbox-state"?: SandboxState;
  /** The same, from an older Codex. */
  "codex/sandbox-state-meta"?: SandboxState;
}

const LONGEST_CALL_MS = 25 * 60_000;

export function callerOf(client: Client, meta: CallMeta, needsWorkspace = true): Caller {
  const state = stateIn(meta);
  const host = hostOf(client, meta);
  const reported = state?.sandboxCwd ?? (host === "claude" ? process.env.CLAUDE_PROJECT_DIR : undefined);
  const workspace = realPath(reported ? pathOf(reported) : startingFolder(client, needsWorkspace));
  const session =
    host === "claude" ? (sessionOfParent() ?? process.env.CLAUDE_CODE_SESSION_ID) : (meta.sessionId ?? meta.threadId);
  return {
    host,
    workspace,
    session: typeof session === "string" ? session : null,
    ...(state && hostSandbox(state, workspace)),
  };
}

export function hostOf({ name }: Client, meta: CallMeta): string {
  return /claude.code/i.test(name) ? "claude" : /codex/i.test(name) || stateIn(meta) ? "codex" : "mcp";
}

/** How long a call may take, a little short of the host's own limit. */
export function patienceOf({ host }: Caller, meta: CallMeta): number {
  const configured = attempt(() => loadSettings().limits.tool_call);
  if (configured) return parseDuration(configured);
  if (host === "claude") {
    return Math.min(LONGEST_CALL_MS, 0.8 * (Number(process.env.MCP_TOOL_TIMEOUT) || Number.POSITIVE_INFINITY));
  }
  // The plugin's manifest raises Codex's limit from five minutes to an hour. Most other clients allow one minute.
  return host === "codex" ? (meta.plugin_id ? LONGEST_CALL_MS : 280_000) : 50_000;
}

function stateIn(meta: CallMeta): SandboxState | undefined {
  return meta["codex/sandbox-state"] ?? meta["codex/sandbox-state-meta"];
}

/** A plugin's server may start in the plugin's own folder. An empty one stands in for that, so no job can write. */
function startingFolder({ cwd }: Client, needsWorkspace: boolean): string {
  if (!isWithin(dirname(dirname(installedEntry())), realPath(cwd))) return cwd;
  if (!needsWorkspace) return makeFolder(statePath("no-workspace"));
  throw refusal(
    "The host did not say which folder it works in, and started Tandem in the plugin's own. Update the host, start the server in your project, or give cwd as an absolute path.",
  );
}
