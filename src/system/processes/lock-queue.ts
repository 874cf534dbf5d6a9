import { rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { attempt } from "../errors.ts";
import { listFolder, makeFolder } from "../files/storage.ts";
import { sleep } from "../time.ts";
import { mayBeAlive, self, WAKING_MS } from "./identity.ts";

export interface QueueOptions {
  /** How many may be inside at once. */
  limit: number;
  job?: string;
  signal?: AbortSignal;
  onWait?(): void;
  /** Runs before a dead holder's place is given away. */
  onDead?(job: string): Promise<unknown>;
}

const CHOOSING = "choosing";
let tickets = 0;

/**
 * Waits for a place, first come first served, and returns the function that gives it up.
 * This is Lamport's bakery, with a file for a ticket. A ticket names its process, so a dead one holds nothing up.
 */
export async function enterQueue(
  folder: string,
  { limit, job = "", signal, onWait, onDead }: QueueOptions,
): Promise<() => void> {
  const owner = [self().pid, self().identity, job, ++tickets].join("~");
  const choosing = join(makeFolder(folder), `${CHOOSING}~${owner}`);
  writeFileSync(choosing, "", { mode: 0o600 });
  const number = Math.max(0, ...listFolder(folder).map((name) => Number.parseInt(name, 10) || 0)) + 1;
  const ticket = `${String(number).padStart(12, "0")}~${owner}`;
  const path = join(folder, ticket);
  const heartbeat = setInterval(() => attempt(() => utimesSync(path, new Date(), new Date())), WAKING_MS / 2).unref();
  const leave = (): void => {
    clearInterval(heartbeat);
    attempt(() => rmSync(path, { force: true }));
  };

  /** How many of the tickets are held by living processes, counting no further than `enough`. */
  async function holders(names: string[], enough: number): Promise<number> {
    let living = 0;
    for (const name of names) {
      const [, pid, identity = "", owningJob] = name.split("~");
      if (mayBeAlive({ pid: Number(pid), identity }, join(folder, name))) {
        if (++living >= enough) break;
      } else {
        if (owningJob) await onDead?.(owningJob);
        rmSync(join(folder, name), { force: true });
      }
    }
    return living;
  }

  try {
    try {
      writeFileSync(path, "", { mode: 0o600 });
    } finally {
      rmSync(choosing, { force: true });
    }
    for (;;) {
      signal?.throwIfAborted();
      // One who is still choosing may yet draw a lower number.
      const isSettled =
        (await holders(
          listFolder(folder).filter((name) => name.startsWith(CHOOSING)),
          1,
        )) === 0;
      if (
        isSettled &&
        (await holders(
          listFolder(folder).filter((name) => /^\d/.test(name) && name < ticket),
          limit,
        )) < limit
      ) {
        return leave;
      }
      if (isSettled) onWait?.();
      await sleep(isSettled ? 100 : 5);
    }
  } catch (error) {
    leave();
    throw error;
  }
}
