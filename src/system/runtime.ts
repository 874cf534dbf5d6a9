import { existsSync, readFileSync } from "node:fs";
import manifest from "../../package.json" with { type: "json" };
import { writeAtomic } from "./files.ts";
import { realPath, statePath } from "./paths.ts";

/** A digest of the bundle, which the build fills in. */
declare const BUILD_ID: string;

export const VERSION: string = manifest.version;

/** Where this program was installed, which a supervisor's copy needs in order to find the packages beside it. */
export function installedEntry(): string {
  return process.env.TANDEM_ENTRY ?? realPath(process.argv[1] as string);
}

let source: Buffer | undefined;

/** Codex deletes the plugin's folder on upgrade, under a running server. A long-lived process calls this first. */
export function holdSource(): Buffer {
  source ??= readFileSync(process.argv[1] as string);
  return source;
}

/** A copy of this program in Tandem's own folder, from which supervisors start. */
export function runtimeCopy(): string {
  const path = statePath("runtime", `tandem-${VERSION}-${BUILD_ID}.mjs`);
  if (!existsSync(path)) writeAtomic(path, holdSource(), { durable: true });
  return path;
}
