import { join } from "node:path";
import { expect, test } from "vitest";
import { unforwardedVariables } from "../../src/contract/environment.ts";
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

test.for(["codex/sandbox-state", "codex/sandbox-state-meta"])("every rule in %s is kept", (key) => {
  const root = folderWith({ "a.env": "", "x/b.env": "", "x/y/c.env": "", "x/d.envy": "", "keys/1.pem": "" });
  const entries = [
    { path: { type: "path", path: root }, access: "write" },
    { path: { type: "path", path: join(root, "private") }, access: "deny" },
    { path: { type: "glob_pattern", pattern: `${root}/**/*.env` }, access: "deny" },
    { path: { type: "glob_pattern", pattern: `${root}/k?ys/[0-9].{pem,key}` }, access: "deny" },
  ];
  const permissionProfile = { type: "managed", network: "restricted", file_system: { type: "restricted", entries } };
  const hidden = ["private", "a.env", "x/b.env", "x/y/c.env", "keys/1.pem"];
  expect(callerOf({ name: "", cwd: "/" }, { [key]: { sandboxCwd: root, permissionProfile } })).toMatchObject({
    host: "codex",
    workspace: root,
    network: false,
    sandbox: [{ path: root, write: true }, ...hidden.map((name) => ({ path: join(root, name), hidden: true }))],
  });
});

test("the variables that a host sets for itself draw no warning", () => {
  useEnvironment({ CLAUDECODE: "1", CLAUDE_CODE_BRAND_NEW: "1", OPENAI_BRAND_NEW: "1" });
  expect(unforwardedVariables().filter((name) => name.endsWith("BRAND_NEW"))).toEqual(["OPENAI_BRAND_NEW"]);
});
