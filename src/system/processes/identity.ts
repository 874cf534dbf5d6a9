import { statSync } from "node:fs";
import { attempt, hasCode } from "../errors.ts";
import { sleepSync } from "../files/storage.ts";
import { platform } from "../platform/index.ts";
import type { ProcessId } from "../platform/platform.ts";

export type { ProcessId };

/** `unknown` is never a reason to kill a process, or to clear up after it. */
export type Liveness = "alive" | "dead" | "unknown";

export const HEARTBEAT_MS = 5000;
const SILENCE_MS = 6 * HEARTBEAT_MS;
/** By then, a process has noticed that its heartbeat is overdue. */
export const WAKING_MS = 2000;
/** The number that Linux gives the pid namespace of the machine itself. */
const ROOT_NAMESPACE = "4026531836";

const identified = new Map<number, ProcessId>();

/** For a process that stays the same throughout this one's life: itself, or its parent. */
export function identify(pid: number): ProcessId {
  const id = identified.get(pid) ?? { pid, identity: platform.identityOf(pid) ?? "" };
  identified.set(pid, id);
  return id;
}

export function self(): ProcessId {
  return identify(process.pid);
}

/** Checks the identity too, which outside Linux starts a program. */
export function lookUp(id: ProcessId): Liveness {
  if (isInOtherNamespace(id)) return "unknown";
  if (!isPidInUse(id.pid)) return "dead";
  const found = platform.identityOf(id.pid);
  if (found === null || (!found && !isPidInUse(id.pid))) return "dead";
  if (!found || !id.identity) return "unknown";
  return platform.isSameProcess(id.identity, found) ? "alive" : "dead";
}

/** False only for a process that is known to be dead. Cheap enough to poll with, given a file that it keeps touching. */
export function mayBeAlive(id: ProcessId, heartbeatFile?: string): boolean {
  if (isInOtherNamespace(id)) {
    // A container that has been removed leaves no other sign. The machine's own namespace will have readers that can see.
    return id.identity.includes(`.${ROOT_NAMESPACE}.`) || !heartbeatFile || !hasStoppedBeating(heartbeatFile);
  }
  if (platform.name === "linux") return lookUp(id) !== "dead";
  if (!isPidInUse(id.pid)) return false;
  return (heartbeatFile !== undefined && isFresh(heartbeatFile)) || recentLookUp(id) !== "dead";
}

/** A signal of 0 is refused, rather than lost, when the process is someone else's or outside this one's sandbox. */
export function isPidInUse(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return !hasCode(error, "ESRCH");
  }
}

/** From inside a sandbox or a container, a pid of the same boot may mean another process or none. */
function isInOtherNamespace({ identity }: ProcessId): boolean {
  const [boot, namespace] = identity.split(".");
  if (namespace === undefined || platform.name !== "linux") return false;
  const [ownBoot, ownNamespace] = self().identity.split(".");
  return (boot === ownBoot || !boot || !ownBoot) && namespace !== ownNamespace;
}

const lookUps = new Map<string, { liveness: Liveness; at: number }>();

function recentLookUp(id: ProcessId): Liveness {
  const key = `${id.pid}~${id.identity}`;
  const last = lookUps.get(key);
  if (last && Date.now() - last.at < SILENCE_MS) return last.liveness;
  const liveness = lookUp(id);
  lookUps.set(key, { liveness, at: Date.now() });
  return liveness;
}

const silent = new Set<string>();

function hasStoppedBeating(file: string): boolean {
  if (isFresh(file)) {
    silent.delete(file);
    return false;
  }
  // Just after the machine has slept, every heartbeat is old.
  if (!silent.has(file)) sleepSync(WAKING_MS);
  silent.add(file);
  return !isFresh(file);
}

function isFresh(file: string): boolean {
  return Date.now() - (attempt(() => statSync(file).mtimeMs) ?? 0) < SILENCE_MS;
}
