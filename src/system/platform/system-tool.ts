import { createRequire } from "node:module";

const TIMEOUT_MS = 20_000;

/** What one of the system's own programs prints. Undefined when it cannot start, fails or hangs. */
export function runSystemTool(program: string, args: string[]): string | undefined {
  // Loaded here because hooks on Linux, which must start fast, never need it.
  const { spawnSync } = createRequire(process.execPath)("node:child_process") as typeof import("node:child_process");
  const { status, stdout } = spawnSync(program, args, {
    encoding: "utf8",
    env: { ...process.env, LC_ALL: "C", TZ: "UTC" },
    maxBuffer: 1e8,
    timeout: TIMEOUT_MS,
    windowsHide: true,
  });
  return status === 0 ? stdout : undefined;
}
