import { pathToFileURL } from "node:url";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { ENTRY } from "./index.ts";

/** The official MCP client, connected to `tandem mcp`. It is closed before the lab looks for leaks. */
export async function connect(lab, { name = "some-client", entry = ENTRY, cwd = lab.repo, env = {} } = {}) {
  const client = new Client({ name, version: "1.0.0" });
  const transport = new StdioClientTransport({
    command: process.execPath,
    args: [entry, "mcp"],
    cwd,
    env: { ...lab.env, ...env },
  });
  await client.connect(transport);
  lab.beforeClose.push(() => client.close());
  const call = async (tool, fields = {}, _meta, options) => {
    const { content, isError } = await client.callTool({ name: tool, arguments: fields, _meta }, options);
    return { isError, content, text: content[0].text, job: fields.json ? JSON.parse(content[0].text) : undefined };
  };
  return { client, call, pid: transport.pid };
}

/** The `_meta` that Codex sends with a call. */
export function codexMeta(workspace, writable = [], readOnly = []) {
  const entry = (access) => (path) => ({ path: { type: "path", path }, access });
  const entries = [
    { path: { type: "special", value: { kind: "root" } }, access: "read" },
    ...writable.map(entry("write")),
    ...readOnly.map(entry("read")),
  ];
  const permissionProfile = { type: "managed", network: "restricted", file_system: { type: "restricted", entries } };
  return { "codex/sandbox-state": { sandboxCwd: pathToFileURL(workspace).href, permissionProfile } };
}
