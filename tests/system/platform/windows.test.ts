import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readFileSync, renameSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { lifetimeWarning } from "../../../src/lifecycle/lifetime.ts";
import { writeAtomic } from "../../../src/system/files/storage.ts";
import { windows } from "../../../src/system/platform/windows.ts";
import { startChild } from "../../../src/system/processes/child.ts";
import { lookUp, mayBeAlive } from "../../../src/system/processes/identity.ts";
import { membersOf } from "../../../src/system/processes/process-tree.ts";
import { findPrograms } from "../../../src/system/processes/programs.ts";
import { folderWith, useEnvironment } from "../../support/folder.ts";

vi.mock("../../../src/system/platform/index.ts", async () => ({
  platform: (await import("../../../src/system/platform/windows.ts")).windows,
}));
vi.mock("node:fs", async (original) => {
  const fs = await original();
  return { ...fs, renameSync: vi.fn(fs.renameSync) };
});

const NOW = Date.UTC(2026, 0, 1);
const timeAt = (seconds) => windows.identityOfChild(0, NOW + seconds * 1000);

/** Stands shell scripts in for the system's programs, and returns a reader of how they were started. */
function systemWith(powerShell) {
  const script = (name, body) => `#!/bin/sh\necho ${name} "$@" >> "$SystemRoot/log"\n${body}\n`;
  const programs = {
    "System32/WindowsPowerShell/v1.0/powershell.exe": script("powershell", powerShell),
    "System32/taskkill.exe": script("taskkill", 'kill -9 "$2"'),
    "System32/cmd.exe": script("cmd", 'eval "eval $4"'),
  };
  const root = folderWith({ ...programs, log: "" });
  for (const name of Object.keys(programs)) chmodSync(`${root}/${name}`, 0o755);
  useEnvironment({ SystemRoot: root, COMSPEC: undefined });
  return () => readFileSync(`${root}/log`, "utf8").match(/^\w+/gm) ?? [];
}

test("a look-up is unknown when PowerShell fails, and a poll does not start it while the heartbeat is fresh", () => {
  const started = systemWith("exit 1");
  const id = { pid: process.pid, identity: timeAt(0) };
  expect(mayBeAlive(id, `${folderWith({ beat: "" })}/beat`)).toBe(true);
  expect(mayBeAlive({ ...id, pid: spawnSync("true").pid })).toBe(false);
  expect(started()).toEqual([]);
  expect([lookUp(id), mayBeAlive(id), mayBeAlive(id)]).toEqual(["unknown", true, true]);
  expect(started()).toHaveLength(2);
});

test("a process is known by its start time, as 0.1.0 stored it or as its parent saw it", () => {
  expect(timeAt(0)).toBe("134116992000000000");
  systemWith(String.raw`printf '134116992000312345\r\n'`);
  const lookUps = ["134116992000312345", timeAt(0), timeAt(-60), ""].map((identity) =>
    lookUp({ pid: process.pid, identity }),
  );
  expect(lookUps).toEqual(["alive", "alive", "dead", "unknown"]);
});

test("what an exited process started is found, but not the children of others that have had its pid", () => {
  const membersIn = (...rows) => {
    systemWith(`printf '%s\\r\\n' ${rows.map(([pid, parent, at]) => `'${pid} ${parent} ${timeAt(at)}'`).join(" ")}`);
    return membersOf({ root: { pid: 4, identity: timeAt(0) }, marker: "m" }, [], true).map(({ pid }) => pid);
  };
  expect(membersIn([8, 4, 5], [12, 8, 6], [16, 4, -9], [20, 8, 1])).toEqual([8, 12]);
  expect(membersIn([4, 2, 30], [8, 4, 31])).toEqual([]);
});

test("a worker is stopped without PowerShell, and what a shell line leaves behind is ended with it", async () => {
  const pidFile = `${folderWith()}/pid`;
  const started = systemWith(
    `read left root < ${pidFile}; echo 1 0 0; rm ${pidFile} && echo $left $root ${windows.identityOfChild(0, Date.now() + 3_600_000)}; true`,
  );
  const worker = startChild(["sleep", "900"], { env: process.env });
  expect(await worker.stop(0)).toBe(true);
  expect([await worker.exited, started()]).toEqual(["SIGKILL", ["taskkill"]]);

  const check = startChild(windows.shell(`sleep 900 >/dev/null 2>&1 & echo \\$! \\$$ > ${pidFile}`), {
    env: process.env,
  });
  await check.exited;
  const left = Number.parseInt(readFileSync(pidFile, "utf8"), 10);
  expect(await check.stop(0)).toBe(true);
  expect(existsSync(`/proc/${left}/cwd`)).toBe(false);
});

test("stopping a shell line says so when its leftovers cannot be looked for", async () => {
  systemWith("exit 1");
  const check = startChild(windows.shell("true"), { env: process.env });
  await check.exited;
  expect(await check.stop(0)).toBe(false);
});

test("a file that is held open is replaced once it is let go, and other errors are not retried", () => {
  const file = `${folderWith({ file: "old" })}/file`;
  const failWith = (code) =>
    renameSync.mockImplementationOnce(() => {
      throw Object.assign(new Error(code), { code });
    });
  for (const code of ["EPERM", "EBUSY", "EACCES"]) failWith(code);
  writeAtomic(file, "new");
  failWith("ENOSPC");
  expect(() => writeAtomic(file, "newer")).toThrow("ENOSPC");
  expect(readFileSync(file, "utf8")).toBe("new");
});

test("npm's shims are resolved to what they start, with no shell", () => {
  const root = folderWith({
    "codex.cmd": 'IF EXIST "%dp0%\\node.exe" (\r\n)\r\n"%_prog%"  "%dp0%\\node_modules\\codex\\bin\\codex.js" %*\r\n',
    "claude.cmd": '"%dp0%\\node_modules\\claude\\bin\\claude.exe"   %*\r\n',
  });
  chmodSync(`${root}/codex.cmd`, 0o755);
  expect(findPrograms("codex", windows, root).map((file) => windows.commandFor(file, ["a"]))).toEqual([
    [process.execPath, `${root}/node_modules/codex/bin/codex.js`, "a"],
  ]);
  expect(windows.commandFor(`${root}/claude.cmd`, [])).toEqual([`${root}/node_modules/claude/bin/claude.exe`]);
});

test("any other batch file goes through cmd.exe with its arguments as text, or is refused by name", () => {
  const file = `${folderWith({ "own.cmd": '"%~dp0\\node_modules\\tool.exe" --own-flag %*\r\n' })}/own.cmd`;
  expect(windows.commandFor(file, ['a="b & c"', "C:\\d\\", ""])).toEqual(
    windows.shell(`"${file}" "a=""b & c""" "C:\\d\\\\" ""`),
  );
  for (const word of ["%PATH%", "a\nb"])
    expect(() => windows.commandFor(file, [word])).toThrow(/own\.cmd is a batch file/);
});

test("only a job that Codex starts is said to end with it", () => {
  expect(["codex", "claude", null].map((host) => lifetimeWarning({ host }))).toEqual([
    expect.stringContaining("ends when Codex exits"),
    undefined,
    undefined,
  ]);
});
