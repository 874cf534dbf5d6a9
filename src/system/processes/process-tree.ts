import { platform } from "../platform/index.ts";
import type { ProcessId, ProcessRow } from "../platform/platform.ts";
import { sleep } from "../time.ts";
import { isPidInUse, lookUp } from "./identity.ts";

/** Children inherit this variable, so it finds those that have left their parent and its process group. */
export const MARKER = "TANDEM_PROCESS";

export interface ProcessTree {
  root: ProcessId;
  /** The value of `MARKER` that the root was started with. */
  marker: string;
}

/** How much of a tree is known to have ended. Less than `all` means that the system would not list its processes. */
export type Ended = "all" | "root" | "unknown";

/**
 * The living processes of a tree: the marked ones, those already known, and all that descend from them.
 * `owned` says that the root was running a moment ago, which makes what was started under its pid safe to include.
 */
export function membersOf(tree: ProcessTree, known: ProcessId[] = [], owned = false): ProcessId[] | undefined {
  const { root, marker } = tree;
  const rows = platform.listProcesses(root, `${MARKER}=${marker}`);
  if (!rows) return undefined;
  const matches = (row: ProcessRow, { pid, identity }: ProcessId): boolean =>
    row.pid === pid && platform.isSameProcess(identity, row.identity);
  const holder = rows.find(({ pid }) => pid === root.pid);
  const byLeader = holder ? matches(holder, root) : owned;
  const members = new Set(
    rows.filter(
      (row) => row.marked || (byLeader && row.leader === root.pid) || [root, ...known].some((id) => matches(row, id)),
    ),
  );
  for (const { pid } of members) for (const row of rows) if (row.parent === pid) members.add(row);
  return [...members].filter(({ pid }) => pid !== process.pid);
}

/** Terminates the whole tree, and kills what is left of it after a moment. */
export async function endTree(tree: ProcessTree, known: ProcessId[] = [], owned = false): Promise<Ended> {
  let members = known;
  let listed: ProcessId[] | undefined;
  // A process may fork between a look and a signal, hence the second kill.
  for (const signal of ["SIGTERM", "SIGKILL", "SIGKILL"] as const) {
    listed = membersOf(tree, members, owned);
    members = listed ?? [tree.root, ...members].filter((id) => lookUp(id) === "alive");
    if (members.length === 0) break;
    for (const { pid } of members) platform.signal(pid, signal);
    for (let waited = 0; waited < 1500 && members.some(isRunning); waited += 15) await sleep(15);
  }
  return listed ? "all" : lookUp(tree.root) === "dead" ? "root" : "unknown";
}

/** Signals a process only once it is known to be the one that was meant. */
export function signalProcess(id: ProcessId, signal: NodeJS.Signals): void {
  if (lookUp(id) === "alive") platform.signal(id.pid, signal);
}

function isRunning(id: ProcessId): boolean {
  // In a container with no init process, a killed orphan keeps its pid for good.
  return platform.name === "linux" ? lookUp(id) === "alive" : isPidInUse(id.pid);
}
