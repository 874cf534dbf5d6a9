import { expect, test } from "vitest";
import { callerOf, patienceOf } from "../../src/entrypoints/mcp/caller.ts";
import { folderWith, useEnvironment } from "../support/folder.ts";

test.for([
  ["claude-code", {}, undefined, 25 * 60],
  ["claude-code", {}, "100000", 80],
  ["codex-mcp-client", { plugin_id: "tandem@tandem" }, undefined, 25 * 60],
  ["codex-mcp-client", {}, undefined, 280],
  ["another-client", {}, "100000", 50],
])("%s with %j and MCP_TOOL_TIMEOUT=%s gets the job's id after %i s", ([name, meta, timeout, seconds]) => {
  const cwd = folderWith();
  useEnvironment({ TANDEM_HOME: cwd, XDG_CONFIG_HOME: cwd, MCP_TOOL_TIMEOUT: timeout });
  expect(patienceOf(callerOf({ name, cwd }, meta), meta)).toBe(seconds * 1000);
});
