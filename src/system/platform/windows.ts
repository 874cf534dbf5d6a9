import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { attempt, TandemError } from "../errors.ts";
import type { CommandLine, Platform, ProcessId, ProcessRow } from "./platform.ts";
import { runSystemTool } from "./system-tool.ts";

// An identity is a file time: tenths of a microsecond since 1601.
const TICKS_PER_MS = 10_000;
const MS_BEFORE_1970 = 11_644_473_600_000;
/** The clock that dates processes moves in steps of 16 ms. */
const CLOCK_STEP = 20 * TICKS_PER_MS;
const SLOWEST_START = 2000 * TICKS_PER_MS;

export const windows: Platform = {
  name: "windows",
  listsQuickly: false,
  busyCodes: ["EPERM", "EACCES", "EBUSY"],
  programEndings: [".exe", ".cmd", ".bat"],
  identityOf,
  // Near enough to tell it from a later process with its pid, and it saves a start of PowerShell.
  identityOfChild: (_pid, since) => String(BigInt(since + MS_BEFORE_1970) * BigInt(TICKS_PER_MS)),
  isSameProcess: (stored, found) => +found > +stored - CLOCK_STEP && +found < +stored + SLOWEST_START,
  listProcesses,
  signal: killTree,
  killChild: (pid, hasExited) => (hasExited ? undefined : killTree(pid)),
  shell,
  commandFor,
};

function identityOf(pid: number): string | undefined {
  // Get-Process is the quicker, but has no time for a service that has taken the pid over.
  const printed = powerShell(
    `$t = (Get-Process -Id ${Number(pid)}).StartTime; if (!$t) { $t = (Get-CimInstance Win32_Process -Filter ProcessId=${Number(pid)}).CreationDate }; $t.ToFileTimeUtc()`,
  );
  return /^\d+$/.exec(printed?.trim() ?? "")?.[0];
}

/** Windows shows no process's environment. It does remember each one's parent, even after that has exited. */
function listProcesses(root: ProcessId): ProcessRow[] | undefined {
  const printed = powerShell(
    "Get-CimInstance Win32_Process | Where-Object CreationDate | ForEach-Object { $_.ProcessId, $_.ParentProcessId, $_.CreationDate.ToFileTimeUtc() -join ' ' }",
  );
  const rows = [...(printed ?? "").matchAll(/^(\d+) (\d+) (\d+)/gm)];
  if (rows.length === 0) return undefined;
  const started = new Map(rows.map(([, pid, , time]) => [pid, Number(time)]));
  return rows.flatMap(([, pid, parentPid, identity = ""]) => {
    if (+identity < +root.identity - CLOCK_STEP) return [];
    // A parent that is younger than its child has only inherited the pid.
    const parent = (started.get(parentPid) ?? 0) > +identity ? 0 : Number(parentPid);
    return [{ pid: Number(pid), identity, parent, leader: parent, marked: false }];
  });
}

function killTree(pid: number): void {
  runSystemTool(systemFile("taskkill.exe"), ["/PID", String(pid), "/T", "/F"]);
}

function shell(line: string): CommandLine {
  return [process.env.COMSPEC ?? systemFile("cmd.exe"), "/d", "/s", "/c", `"${line}"`];
}

/** Only cmd.exe can start a batch file, and it cannot pass on every argument. So for npm's shims, it is left out. */
function commandFor(file: string, args: string[]): CommandLine {
  if (!/\.(cmd|bat)$/i.test(file)) return [file, ...args];
  const target = shimTarget(file);
  if (target) return /\.exe$/i.test(target) ? [target, ...args] : [process.execPath, target, ...args];
  if ([file, ...args].some((word) => /[%\r\n]/.test(word))) {
    throw new TandemError(
      "not_installed",
      `${file} is a batch file, and Windows cannot safely give one a % or a line break. Name the program that it starts instead.`,
    );
  }
  // A doubled quote leaves the text quoted for cmd.exe, and is one quote to the program that finally reads it.
  const quoted = (word: string): string => `"${word.replace(/(\\*)("|$)/g, "$1$1$2$2")}"`;
  return shell([file, ...args].map(quoted).join(" "));
}

function shimTarget(shim: string): string | undefined {
  const text = attempt(() => readFileSync(shim, "utf8")) ?? "";
  return [...text.matchAll(/%~?dp0%?\\([^"%]+\.(?:[cm]?js|exe))"(?= +%\*|\r?\n)/gi)]
    .map(([, name = ""]) => join(dirname(shim), ...name.split("\\")))
    .findLast((file) => file.includes("node_modules") && !/[\\/](node\.exe|npm-prefix\.js)$/i.test(file));
}

function powerShell(script: string): string | undefined {
  const program = systemFile("WindowsPowerShell", "v1.0", "powershell.exe");
  return runSystemTool(program, ["-NoProfile", "-NonInteractive", "-Command", script]);
}

/** By its bare name, Windows would look for a program in the working folder first. */
function systemFile(...parts: string[]): string {
  return join(process.env.SystemRoot ?? "C:\\Windows", "System32", ...parts);
}
