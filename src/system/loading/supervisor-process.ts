import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { realPath, statePath } from "../files/paths.ts";

export type SupervisorProcess = ChildProcessWithoutNullStreams;

/** The built files that a supervisor needs. It starts from the last. */
export const RUNTIME_FILES = ["companion.cjs", "start.cjs"];

/** Where this program was installed, which a supervisor's copy needs in order to find the packages beside it. */
export function installedEntry(): string {
  return process.env.TANDEM_ENTRY ?? realPath(process.argv[1] as string);
}

export function holdsRuntime(folder: string): boolean {
  return RUNTIME_FILES.every((name) => existsSync(join(folder, name)));
}

/** Starts a supervisor from the copy in `folder`. It waits for its order, and exits if its input ends without one. */
export function spawnSupervisor(folder: string): SupervisorProcess {
  // Not an import, for which an idle hook would pay.
  const { spawn } = require("node:child_process") as typeof import("node:child_process");
  // More helper threads cost a large snapshot more CPU time.
  const child = spawn(
    process.execPath,
    ["--v8-pool-size=1", join(folder, RUNTIME_FILES.at(-1) as string), "supervise"],
    {
      cwd: statePath(),
      env: { ...process.env, TANDEM_ENTRY: installedEntry(), TANDEM_HOME: statePath() },
      detached: true,
      windowsHide: true,
    },
  );
  // Whoever gives it an order finds out that it has failed.
  for (const source of [child, child.stdin]) source?.on("error", () => {});
  return child;
}

/** Lets this process exit without waiting for the supervisor. */
export function detachFrom(child: SupervisorProcess): void {
  for (const stream of [child.stdin, child.stdout, child.stderr]) stream?.destroy();
  child.unref();
}
