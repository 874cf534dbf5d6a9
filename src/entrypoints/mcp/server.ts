import { homedir } from "node:os";
import { isAbsolute } from "node:path";
import type {
  CallToolRequestParams,
  CallToolResult,
  CancelledNotificationParams,
  InitializeRequestParams,
  InitializeResult,
} from "@modelcontextprotocol/server";
import { outcomeOfError, runCommand } from "../../commands/dispatch.ts";
import { COMMANDS, type CommandName, checkInput } from "../../contract/commands.ts";
import { attempt } from "../../system/errors.ts";
import { onFetch } from "../../system/loading/fetch-notice.ts";
import { holdSource, VERSION } from "../../system/loading/runtime.ts";
import { connect, NO_REPLY, RpcError } from "../../system/processes/json-rpc.ts";
import { suggestion } from "../../system/text/format.ts";
import { type CallMeta, type Client, callerOf, hostOf, patienceOf } from "./caller.ts";
import { noticeCrashedJobs } from "./crash-notices.ts";
import { toolResult } from "./result.ts";
import { listTools, toolName } from "./tools.ts";

const PROTOCOL_VERSIONS = ["2025-11-25", "2025-06-18", "2025-03-26", "2024-11-05"];
/** Some clients give up on a call that reports nothing for a while. */
const PROGRESS_REPEAT_MS = 15_000;

export function serveMcp(): void {
  holdSource();
  const client: Client = { name: "", cwd: process.cwd() };
  // The folder that the server started in may be the plugin's, which an upgrade deletes.
  attempt(() => process.chdir(homedir()));
  const calls = new Map<unknown, AbortController>();
  const fetches: string[] = [];
  onFetch((message) => fetches.push(message));

  function initialize({ protocolVersion, clientInfo }: InitializeRequestParams): InitializeResult {
    client.name = String(clientInfo?.name);
    return {
      protocolVersion: PROTOCOL_VERSIONS.includes(protocolVersion) ? protocolVersion : (PROTOCOL_VERSIONS[0] as string),
      capabilities: { tools: {}, experimental: { "codex/sandbox-state": {}, "codex/sandbox-state-meta": {} } },
      serverInfo: { name: "tandem", version: VERSION },
      instructions: "Hands a review, question or task to another agent.",
    };
  }

  function progressReporter(progressToken: unknown): (message: string) => void {
    let last = { message: "", at: 0, progress: 0 };
    return (message) => {
      if (progressToken === undefined || (message === last.message && Date.now() - last.at < PROGRESS_REPEAT_MS)) {
        return;
      }
      last = { message, at: Date.now(), progress: last.progress + 1 };
      peer.notify("notifications/progress", { progressToken, progress: last.progress, message });
    };
  }

  async function callTool(
    { name: tool, arguments: fields, _meta }: CallToolRequestParams,
    id: string | number,
  ): Promise<CallToolResult | typeof NO_REPLY> {
    const names = Object.keys(COMMANDS) as CommandName[];
    const name = names.find((command) => toolName(command) === tool);
    if (!name) throw new RpcError(-32602, `Unknown tool "${tool}".${suggestion(String(tool), names.map(toolName))}`);
    const controller = new AbortController();
    const { signal } = controller;
    const meta: CallMeta = _meta ?? {};
    calls.set(id, controller);
    const run = async (): ReturnType<typeof runCommand> => {
      const input = checkInput(name, fields ?? {});
      const needsWorkspace = name !== "setup" && !input.job && !input.jobs && !isAbsolute(input.cwd ?? "");
      const caller = callerOf(client, meta, needsWorkspace);
      return runCommand({
        name,
        input,
        caller,
        signal,
        progress: progressReporter(meta.progressToken),
        patienceMs: patienceOf(caller, meta),
      }).finally(() => noticeCrashedJobs(caller));
    };
    const outcome = await run().catch(outcomeOfError);
    calls.delete(id);
    const wantsJson = fields?.json === true || fields?.format === "json";
    return signal.aborted ? NO_REPLY : toolResult(outcome, wantsJson, hostOf(client, meta), fetches.splice(0));
  }

  const peer = connect(process.stdin, process.stdout, {
    strict: true,
    request(method, params, id) {
      if (method === "initialize") return initialize(params as InitializeRequestParams);
      if (method === "tools/list") return { tools: listTools() };
      if (method === "tools/call") return callTool(params as CallToolRequestParams, id);
      return method === "ping" ? {} : undefined;
    },
    notification(method, params) {
      if (method === "notifications/cancelled") calls.get((params as CancelledNotificationParams).requestId)?.abort();
    },
  });

  // Jobs have their own supervisors, and outlive the conversation.
  process.stdout.on("error", () => process.exit(0));
  process.stdin.on("end", () => setTimeout(() => process.exit(0), 2000).unref());
}
