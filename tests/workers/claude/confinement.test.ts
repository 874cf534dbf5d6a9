import { mkdirSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { expect } from "vitest";
import { confine } from "../../../src/workers/claude/confinement.ts";
import { rulePath, userSettings } from "../../../src/workers/claude/user-settings.ts";
import { test } from "../../support/index.ts";

const OWN = {
  sandbox: {
    filesystem: { allowWrite: ["/cache", "/data", "/work"] },
    network: { allowedDomains: ["example.invalid"] },
  },
};
const sandboxFor = async (spec, env = {}) =>
  (await confine({ cwd: "/work/shop", access: "write", ...spec }, OWN, env)).settings.sandbox;

test("a rule names a Windows path as Claude Code matches it, and a pattern's characters as themselves", () => {
  expect(["C:\\Users\\me\\shop\\.git", "/a/[b]"].map(rulePath)).toEqual(["//c/Users/me/shop/.git", "//a/\\[b\\]"]);
});

test("the user's own paths and network are capped by the host, the copy and the code's origin", async () => {
  const reach = ({ filesystem, network }) => [...filesystem.allowWrite, ...(network.allowedDomains ?? [])].join(" ");
  const host = { sandbox: [{ path: "/cache", write: true }], network: false };
  expect(reach(await sandboxFor({}))).toBe("/cache /data /work example.invalid");
  expect(reach(await sandboxFor({ host, writable: ["/builds"] }))).toBe("/cache /builds");
  expect(reach(await sandboxFor({ cwd: "/copy", project: { root: "/work/shop" } }))).toBe(
    "/cache /data example.invalid",
  );

  const untrusted = await sandboxFor({ untrusted: true }, { MY_TOKEN: "x", LANG: "C" });
  expect([reach(untrusted), untrusted.credentials.envVars]).toEqual(["", [{ name: "MY_TOKEN", mode: "deny" }]]);
  expect(untrusted.filesystem.denyRead).toContain(join(homedir(), ".ssh"));
});

test("a local file that a sandboxed host could have written supplies no command and no provider", async ({ lab }) => {
  mkdirSync(join(lab.repo, ".claude"));
  const local = (settings) => writeFileSync(join(lab.repo, ".claude/settings.local.json"), JSON.stringify(settings));
  const host = { sandbox: [{ path: lab.repo, write: true }] };
  const load = (spec) => userSettings({ cwd: lab.repo, ...spec }, { CLAUDE_CONFIG_DIR: lab.home });

  local({ apiKeyHelper: "./key", permissions: { deny: ["Bash(rm *)"] } });
  expect((await load({})).apiKeyHelper).toBe("./key");
  const inCopy = await load({ cwd: "/copy", project: { root: lab.repo, cwd: lab.repo } });
  expect(inCopy.apiKeyHelper).toBe(`cd ${lab.repo} || exit; ./key`);
  const narrowed = await load({ host });
  expect([narrowed.apiKeyHelper, narrowed.permissions.deny]).toEqual([undefined, ["Bash(rm *)"]]);

  local({ env: { CLAUDE_CODE_USE_BEDROCK: "1" } });
  await expect(load({ host })).rejects.toThrow(/CLAUDE_CODE_USE_BEDROCK.*nothing was sent/);
});
