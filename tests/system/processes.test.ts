import { chmodSync, utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { startChild } from "../../src/system/processes/child.ts";
import { identify, seemsAlive, self } from "../../src/system/processes/identity.ts";
import { commandFor, findPrograms } from "../../src/system/processes/programs.ts";
import { folderWith } from "../support/folder.ts";

test("stopping a child ends those that ignore signals, leave its session or clear their environment", async () => {
  const script = `trap '' TERM; (setsid sleep 500 & echo $!); (env -i sleep 500 & echo $!); env -i setsid sleep 500 & echo $!; echo $$; wait`;
  const child = startChild(["sh", "-c", script], { env: process.env });
  let output = "";
  for await (const chunk of child.process.stdout.iterator({ destroyOnReturn: false }))
    if ((output += chunk).split("\n").length > 4) break;
  const pids = output.trim().split("\n").map(Number);
  expect(pids.filter(identify)).toHaveLength(4);
  await child.stop(0);
  expect(pids.filter(identify)).toEqual([]);
});

test("a process in another pid namespace counts as alive while its heartbeat is fresh", () => {
  const beat = `${folderWith({ beat: "" })}/beat`;
  const [boot, namespace] = self().identity.split(".");
  const seen = (...parts) => seemsAlive({ pid: 2 ** 30, identity: parts.join(".") }, beat);
  expect([seen(boot, "other", 1), seen(boot, namespace, 1), seen("earlier-boot", "other", 1)]).toEqual([
    true,
    false,
    false,
  ]);
  utimesSync(beat, 0, 0);
  expect(seen(boot, "other", 1)).toBe(false);
});

test("npm's Windows shims are resolved to what they start, with no shell", () => {
  const root = folderWith({
    "codex.cmd": 'IF EXIST "%dp0%\\node.exe" (\r\n)\r\n"%_prog%"  "%dp0%\\node_modules\\codex\\bin\\codex.js" %*\r\n',
    "claude.cmd": '"%dp0%\\node_modules\\claude\\bin\\claude.exe"   %*\r\n',
  });
  chmodSync(`${root}/codex.cmd`, 0o755);
  expect(findPrograms("codex", "win32", root).map(commandFor)).toEqual([
    [process.execPath, `${root}/node_modules/codex/bin/codex.js`],
  ]);
  expect(commandFor(`${root}/claude.cmd`)).toEqual([`${root}/node_modules/claude/bin/claude.exe`]);
});

test("a relative entry in PATH, which a repository could fill, is not searched", () => {
  expect(findPrograms("tsc", "linux", "node_modules/.bin")).toEqual([]);
});
