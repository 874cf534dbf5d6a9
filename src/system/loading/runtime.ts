import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import manifest from "../../../package.json" with { type: "json" };
import { writeAtomic } from "../files/storage.ts";
import type { Loaded } from "./loader.ts";
import { RUNTIME_FILES, type SupervisorProcess, spawnSupervisor } from "./supervisor-process.ts";

declare const LOADED: Loaded;

export const VERSION: string = manifest.version;

const USUAL_GROWTH = 2;

let growth = USUAL_GROWTH;
let sources: Buffer[] | undefined;

/** Codex deletes the plugin's folder on upgrade, under a running server. A long-lived process calls this first. */
export function holdSource(): Buffer[] {
  sources ??= RUNTIME_FILES.map((name) => readFileSync(join(LOADED.origin, name)));
  return sources;
}

/** A supervisor that waits for its order. It runs from a copy of this program in Tandem's own folder. */
export function startSupervisor(): SupervisorProcess {
  const { spare } = LOADED;
  LOADED.spare = undefined;
  if (spare?.pid && spare.exitCode === null && spare.signalCode === null) return spare;
  for (const [index, name] of RUNTIME_FILES.entries()) {
    const path = join(LOADED.home, name);
    if (!existsSync(path)) writeAtomic(path, holdSource()[index] as Buffer, { durable: true });
  }
  return spawnSupervisor(LOADED.home);
}

/** Called after a job, when most of the code has been compiled, so that later processes start sooner. */
export async function saveCompiled(): Promise<void> {
  // V8 accepts compiled code only under the flags that it was saved with.
  await setHeapGrowth(USUAL_GROWTH);
  LOADED.saveCompiled();
}

/** Stops V8 from growing its young generation under a worker that prints a lot. As a start-up flag this would slow the start. */
export function keepHeapSmall(): Promise<void> {
  return setHeapGrowth(1);
}

async function setHeapGrowth(factor: number): Promise<void> {
  if (factor === growth) return;
  growth = factor;
  (await import("node:v8")).setFlagsFromString(`--semi-space-growth-factor=${factor}`);
}
