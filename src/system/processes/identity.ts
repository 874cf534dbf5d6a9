import { readFileSync, readlinkSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { attempt } from "../errors.ts";

/** A pid is reused, so a process is known by its pid together with the moment it started. */
export interface ProcessId {
  pid: number;
  /** `<boot>.<pid namespace>.<start time>` on Linux, and the start time elsewhere. */
  identity: string;
}

export const HEARTBEAT_MS = 5000;

/** Undefined when no such process runs. */
export function identify(pid: number): ProcessId | undefined {
  const identity = process.platform === "linux" ? linuxIdentity(pid) : startTime(pid);
  return identity ? { pid, identity } : undefined;
}

let own: ProcessId | undefined;

export function self(): ProcessId {
  own ??= identify(process.pid) ?? { pid: process.pid, identity: "" };
  return own;
}

export function isAlive({ pid, identity }: ProcessId): boolean {
  return identify(pid)?.identity === identity;
}

/**
 * From inside a sandbox or a container the process cannot be seen, although it may well run.
 * Then the age of a file that it keeps touching decides.
 */
export function seemsAlive(id: ProcessId, heartbeatFile: string): boolean {
  if (isAlive(id)) return true;
  const [boot, namespace] = id.identity.split(".");
  const [ownBoot, ownNamespace] = self().identity.split(".");
  if (boot !== ownBoot || namespace === ownNamespace) return false;
  return Date.now() - (attempt(() => statSync(heartbeatFile).mtimeMs) ?? 0) < 6 * HEARTBEAT_MS;
}

export interface ProcessStat {
  parent: number;
  session: number;
  started: number;
}

export function linuxStat(pid: number): ProcessStat | undefined {
  // As UTF-8, Node reads a file in one native call, which counts when this runs for every process.
  const stat = attempt(() => readFileSync(`/proc/${pid}/stat`, "utf8"));
  // The name, in brackets, may itself hold spaces and brackets.
  const fields = stat?.slice(stat.lastIndexOf(")") + 2).split(" ");
  if (!fields || fields[0] === "Z" || fields[0] === "X") return undefined;
  return { parent: Number(fields[1]), session: Number(fields[3]), started: Number(fields[19]) };
}

let realm: string | undefined;

function linuxIdentity(pid: number): string | undefined {
  const stat = linuxStat(pid);
  realm ??= [
    attempt(() => readFileSync("/proc/sys/kernel/random/boot_id", "latin1").slice(0, 8)),
    attempt(() => readlinkSync("/proc/self/ns/pid").replace(/\D/g, "")),
  ].join(".");
  return stat && `${realm}.${stat.started}`;
}

function startTime(pid: number): string | undefined {
  // Loaded here because hooks on Linux, which must start fast, never need it.
  const { spawnSync } = createRequire(process.execPath)("node:child_process") as typeof import("node:child_process");
  const [program, ...args] =
    process.platform === "win32"
      ? ["powershell.exe", "-NoProfile", "-Command", `(Get-Process -Id ${Number(pid)}).StartTime.ToFileTimeUtc()`]
      : ["/bin/ps", "-o", "lstart=", "-p", String(pid)];
  const env = { ...process.env, LC_ALL: "C", TZ: "UTC" };
  return spawnSync(program as string, args, { encoding: "utf8", windowsHide: true, env }).stdout?.replace(/\W/g, "");
}
