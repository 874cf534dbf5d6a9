import type { Platform, ProcessId, ProcessRow } from "./platform.ts";
import { posix } from "./posix.ts";
import { runSystemTool } from "./system-tool.ts";

// It is setuid, so nothing in a Seatbelt sandbox can start it.
const PS = "/bin/ps";
const STARTED = /\w{3} \w{3} +\d+ [\d:]{8} \d{4}/;

export const macos: Platform = {
  ...posix,
  name: "macos",
  identityOf,
  identityOfChild: (pid) => identityOf(pid) ?? "",
  listProcesses,
};

function identityOf(pid: number): string | null | undefined {
  const line = runSystemTool(PS, ["-o", "stat=,lstart=", "-p", String(pid)]) ?? "";
  return line.trim().startsWith("Z") ? null : identityIn(line);
}

function listProcesses(_root: ProcessId, environmentEntry: string): ProcessRow[] | undefined {
  const lines = runSystemTool(PS, ["-xEww", "-o", "pid=,ppid=,pgid=,stat=,lstart=,command="])?.split("\n");
  return lines?.flatMap((line) => {
    const [, pid, parent, group] = /^ *(\d+) +(\d+) +(\d+) +[^Z ]/.exec(line) ?? [];
    const identity = identityIn(line);
    if (!pid || !identity) return [];
    const marked = line.includes(environmentEntry);
    return [{ pid: Number(pid), identity, parent: Number(parent), leader: Number(group), marked }];
  });
}

function identityIn(line: string): string | undefined {
  return STARTED.exec(line)?.[0].replace(/\W/g, "");
}
