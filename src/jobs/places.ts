import { digest } from "../system/ids.ts";
import { statePath } from "../system/paths.ts";
import { enterQueue, type QueueOptions } from "./queue.ts";
import { currentJob } from "./store.ts";

type Options = Omit<QueueOptions, "limit" | "onDead">;

// Reading a dead holder's job ends the worker that it left running, before another takes its place.

export function takeWorkerSlot(limit: number, options: Options): Promise<() => void> {
  return enterQueue(statePath("queues", "workers"), { ...options, limit, onDead: currentJob });
}

/** The sole right to write in a working tree. */
export function lockTree(root: string, options: Options): Promise<() => void> {
  return enterQueue(statePath("queues", `tree-${digest(root)}`), { ...options, limit: 1, onDead: currentJob });
}
