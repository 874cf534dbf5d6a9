import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { attempt } from "../errors.ts";
import { statePath } from "../files/paths.ts";
import { writeAtomic } from "../files/storage.ts";

/** A digest of the built files, which the build fills in. */
declare const BUILD_ID: string;

/** What the companion is told about itself. */
export interface Loaded {
  /** The folder that it was loaded from. */
  origin: string;
  /** The folder for its copy, among Tandem's own. */
  home: string;
  saveCompiled(): void;
}

/** Runs the companion's bundle, with V8's compiled form of it where an earlier job has left one. Node 20 keeps none by itself. */
export function loadCompanion<T>(): T {
  const home = statePath("runtime", BUILD_ID);
  const filename = join(__dirname, "companion.cjs");
  const cache = join(home, `compiled-${process.version}-${process.arch}`);
  const cachedData = attempt(() => readFileSync(cache));
  const script = new Script(`(function (module, require, LOADED) {${readFileSync(filename, "latin1")}\n})`, {
    filename,
    cachedData,
  });
  const saveCompiled = (): void => {
    if (!cachedData || script.cachedDataRejected) {
      attempt(() => writeAtomic(cache, script.createCachedData(), { durable: true }));
    }
  };
  const companion = { exports: {} };
  script.runInThisContext()(companion, require, { origin: __dirname, home, saveCompiled } satisfies Loaded);
  return companion.exports as T;
}
