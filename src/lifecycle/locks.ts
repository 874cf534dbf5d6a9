import { readJob } from "../jobs/job-record.ts";
import { statePath } from "../system/files/paths.ts";
import { digest } from "../system/ids.ts";
import { enterQueue, type QueueOptions } from "../system/processes/lock-queue.ts";
import { recoverIfCrashed } from "./recovery.ts";

export type LockOptions = Omit<QueueOptions, "limit" | "onDead">;

export function takeWorkerSlot(limit: number, options: LockOptions): Promise<() => void> {
  return enter("workers", limit, options);
}

/** The sole right to write in a working tree. */
export function lockTree(root: string, options: LockOptions): Promise<() => void> {
  return enter(`tree-${digest(root)}`, 1, options);
}

/** The sole use of a worker's conversation. Codex refuses to open one that another of its processes has open. */
export function lockConversation(session: string, options: LockOptions): Promise<() => void> {
  return enter(`conversation-${digest(session)}`, 1, options);
}

function enter(name: string, limit: number, options: LockOptions): Promise<() => void> {
  // Recovering a dead holder's job ends the worker that it left running, before another takes its place.
  return enterQueue(statePath("queues", name), { ...options, limit, onDead: (id) => recoverIfCrashed(readJob(id)) });
}
