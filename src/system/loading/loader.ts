import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { attempt } from "../errors.ts";
import { statePath } from "../files/paths.ts";
import { writeAtomic } from "../files/storage.ts";
import type { SupervisorProcess } from "./supervisor-process.ts";

/** A digest of the built files, which the build fills in. */
declare const BUILD_ID: string;

/** What the companion is told about itself. */
export interface Loaded {
  /** The folder that it was loaded from. */
  origin: string;
  /** The folder for its copy, among Tandem's own. */
  home: string;
  /** A supervisor that has been started for this command, and has no order yet. */
  spare?: SupervisorProcess;
  saveCompiled(): void;
}

export function runtimeFolder(): string {
  return statePath("runtime", BUILD_ID);
}

/**
 * Runs the companion's bundle, with V8's compiled form of it where an earlier job has left one. Node 20 keeps none by
 * itself. The CLI and a supervisor each leave their own, since they run different code and all of it takes time to load.
 */
export function loadCompanion<T>(compiledBy: "cli" | "supervisor", spare?: SupervisorProcess): T {
  const home = runtimeFolder();
  const filename = join(__dirname, "companion.cjs");
  const cache = join(home, `compiled-${compiledBy}-${process.version}-${process.arch}`);
  const cachedData = attempt(() => readFileSync(cache));
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
  const saveCompiled = (): void => {
    if (!cachedData || script.cachedDataRejected) {
      attempt(() => writeAtomic(cache, script.createCachedData(), { durable: true }));
    }
  };
  const companion = { exports: {} };
  script.runInThisContext()(companion, require, { origin: __dirname, home, spare, saveCompiled } satisfies Loaded);
  return companion.exports as T;
}
