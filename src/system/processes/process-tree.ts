import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { attempt } from "../errors.ts";
import { listFolder } from "../files/storage.ts";
import { sleep } from "../time.ts";
import { identify, isAlive, linuxStat, type ProcessId } from "./identity.ts";

/** Children inherit this variable, so it finds those that have left their parent and its process group. */
export const MARKER = "TANDEM_PROCESS";

export interface ProcessTree {
  root: ProcessId;
  /** The value of `MARKER` that the root was started with. */
  marker: string;
}

interface Row {
  pid: number;
  parent: number;
  session: number;
  marked: boolean;
}

/**
 * The living processes of a tree: the marked ones, those already known, and all that descend from them.
 * `owned` says that the root's pid cannot have been reused, which makes its session safe to include.
 */
export function membersOf(tree: ProcessTree, known: ProcessId[] = [], owned = false): ProcessId[] {
  const living = [tree.root, ...known].filter(isAlive).map(({ pid }) => pid);
  const bySession = owned || living.includes(tree.root.pid);
  const rows = processTable(tree);
  const marked = rows.filter((row) => row.marked || (bySession && row.session === tree.root.pid));
  const pids = new Set([...living, ...marked.map(({ pid }) => pid)]);
  for (const pid of pids) for (const row of rows) if (row.parent === pid) pids.add(row.pid);
  pids.delete(process.pid);
  return [...pids].flatMap((pid) => identify(pid) ?? []);
}

/** Terminates the whole tree, and kills what is left of it after a moment. */
export async function endTree(tree: ProcessTree, known: ProcessId[] = [], owned = false): Promise<void> {
  let members = known;
  // A process may fork between a look and a signal, hence the second kill.
  for (const signal of ["SIGTERM", "SIGKILL", "SIGKILL"] as const) {
    members = membersOf(tree, members, owned);
    if (members.length === 0) return;
    for (const member of members) signalProcess(member, signal);
    for (let waited = 0; waited < 1500 && members.some(isAlive); waited += 15) await sleep(15);
  }
}

export function signalProcess(id: ProcessId, signal: NodeJS.Signals): void {
  if (!isAlive(id)) return;
  if (process.platform === "win32") {
    spawnSync("taskkill.exe", ["/PID", String(id.pid), "/T", "/F"], { windowsHide: true });
  } else attempt(() => process.kill(id.pid, signal));
}

function processTable({ root, marker }: ProcessTree): Row[] {
  const entry = `${MARKER}=${marker}`;
  if (process.platform === "win32") return [];
  if (process.platform !== "linux") {
    const { stdout } = spawnSync("/bin/ps", ["-xEww", "-o", "pid=,ppid=,pgid=,command="], {
      encoding: "utf8",
      maxBuffer: 1e8,
    });
    return (stdout ?? "").split("\n").map((line) => {
      const [pid = 0, parent = 0, session = 0] = line.trim().split(/\s+/, 3).map(Number);
      return { pid, parent, session, marked: line.includes(entry) };
    });
  }
  const since = Number(root.identity.split(".")[2] ?? 0);
  return listFolder("/proc").flatMap((name) => {
    const stat = /^\d/.test(name) ? linuxStat(Number(name)) : undefined;
    if (!stat || stat.started < since) return [];
    const marked = attempt(() => readFileSync(`/proc/${name}/environ`).includes(`${entry}\0`)) ?? false;
    return [{ pid: Number(name), parent: stat.parent, session: stat.session, marked }];
  });
}
