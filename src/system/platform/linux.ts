import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { attempt } from "../errors.ts";
import type { Platform, ProcessId, ProcessRow } from "./platform.ts";
import { posix } from "./posix.ts";

export const linux: Platform = {
  ...posix,
  name: "linux",
  identityOf,
  identityOfChild: (pid) => identityOf(pid) ?? "",
  listProcesses,
};

interface Stat {
  hasEnded: boolean;
  parent: number;
  session: number;
  started: number;
}

function identityOf(pid: number): string | null | undefined {
  const stat = statOf(pid);
  return stat && (stat.hasEnded ? null : identityFrom(stat));
}

function listProcesses(root: ProcessId, environmentEntry: string): ProcessRow[] | undefined {
  if (!statOf(process.pid)) return undefined;
  const since = Number(root.identity.split(".")[2] ?? 0);
  return attempt(() => readdirSync("/proc"))?.flatMap((name) => {
    const stat = /^\d/.test(name) ? statOf(Number(name)) : undefined;
    if (!stat || stat.hasEnded || stat.started < since) return [];
    const marked = attempt(() => readFileSync(`/proc/${name}/environ`).includes(`${environmentEntry}\0`)) ?? false;
    return [{ pid: Number(name), identity: identityFrom(stat), parent: stat.parent, leader: stat.session, marked }];
  });
}

function statOf(pid: number): Stat | undefined {
  // As UTF-8, Node reads a file in one native call, which counts when this runs for every process.
  const stat = attempt(() => readFileSync(`/proc/${pid}/stat`, "utf8"));
  if (!stat) return undefined;
  // The name, in brackets, may itself hold spaces and brackets.
  const [state, parent, , session, ...rest] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  const hasEnded = state === "Z" || state === "X";
  return { hasEnded, parent: Number(parent), session: Number(session), started: Number(rest[15]) };
}

let realm: string | undefined;

function identityFrom({ started }: Stat): string {
  realm ??= [
    attempt(() => readFileSync("/proc/sys/kernel/random/boot_id", "latin1").slice(0, 8)),
    attempt(() => readlinkSync("/proc/self/ns/pid").replace(/\D/g, "")),
  ].join(".");
  return `${realm}.${started}`;
}
