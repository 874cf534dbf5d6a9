import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import manifest from "../../../package.json" with { type: "json" };
import { realPath } from "../files/paths.ts";
import { writeAtomic } from "../files/storage.ts";
import type { Loaded } from "./loader.ts";

declare const LOADED: Loaded;

export const VERSION: string = manifest.version;

const FILES = ["companion.cjs", "start.cjs"];

/** Where this program was installed, which a supervisor's copy needs in order to find the packages beside it. */
export function installedEntry(): string {
  return process.env.TANDEM_ENTRY ?? realPath(process.argv[1] as string);
}

let sources: Buffer[] | undefined;

/** Codex deletes the plugin's folder on upgrade, under a running server. A long-lived process calls this first. */
export function holdSource(): Buffer[] {
  sources ??= FILES.map((name) => readFileSync(join(LOADED.origin, name)));
  return sources;
}

/** A copy of this program in Tandem's own folder, from which supervisors start. */
export function runtimeCopy(): string {
  const paths = FILES.map((name) => join(LOADED.home, name));
  for (const [index, path] of paths.entries()) {
    if (!existsSync(path)) writeAtomic(path, holdSource()[index] as Buffer, { durable: true });
  }
  return paths.at(-1) as string;
}

/** Called after a job, when most of the code has been compiled, so that later processes start sooner. */
export async function saveCompiled(): Promise<void> {
  // V8 accepts compiled code only under the flags that it was saved with.
  await setHeapGrowth(2);
  LOADED.saveCompiled();
}

/** Stops V8 from growing its young generation under a worker that prints a lot. As a start-up flag this would slow the start. */
export function keepHeapSmall(): Promise<void> {
  return setHeapGrowth(1);
}

async function setHeapGrowth(factor: number): Promise<void> {
  (await import("node:v8")).setFlagsFromString(`--semi-space-growth-factor=${factor}`);
}
