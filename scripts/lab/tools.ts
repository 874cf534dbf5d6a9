import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { attempt } from "../../src/system/errors.ts";
import { findPrograms } from "../../src/system/processes/programs.ts";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url)).replace(/[\\/]$/, "");
export const ENTRY = join(ROOT, "dist", "tandem.mjs");

/** The folders under tests/ that pin real CLIs, or their types. */
export type Kit = "hosts" | "acp" | "oldest" | "protocols";

export function binOf(kit: Kit): string {
  return join(ROOT, "tests", kit, "node_modules", ".bin");
}

/** Installs a kit's CLIs, unless its lockfile has been installed already. */
export function installKit(kit: Kit): void {
  const cwd = join(ROOT, "tests", kit);
  const [lock, stamp] = [readFileSync(join(cwd, "package-lock.json"), "utf8"), join(cwd, "node_modules", ".installed")];
  if (attempt(() => readFileSync(stamp, "utf8")) === lock) return;
  console.error(`Installing the real CLIs in tests/${kit}…`);
  // Not `npm ci`, which refuses a lockfile that lacks another platform's optional package.
  execFileSync("npm", ["install", "--no-save", "--no-audit", "--no-fund", "--loglevel=error"], {
    cwd,
    stdio: ["ignore", 2, 2],
  });
  writeFileSync(stamp, lock);
}

/** Claude Code's sandbox needs two system packages on Linux. As root, as in a container, this installs them. */
export function requireSandboxPackages(): void {
  const isMissing = (): boolean =>
    process.platform === "linux" && ["bwrap", "socat"].some((name) => findPrograms(name).length === 0);
  if (isMissing() && process.getuid?.() === 0) {
    console.error("Installing bubblewrap and socat…");
    for (const args of [
      ["update", "-qq"],
      ["install", "-y", "-qq", "bubblewrap", "socat"],
    ])
      spawnSync("apt-get", args, { stdio: ["ignore", 2, 2] });
  }
  if (!isMissing()) return;
  console.error(
    "This needs bubblewrap and socat. Run `sudo apt-get install bubblewrap socat`, or your system's equivalent.",
  );
  process.exit(1);
}

/** Runs this script again in a network namespace that has only loopback, where the system allows one, and exits with it. */
export function isolateNetwork(): void {
  if (process.env.TANDEM_LAB_ISOLATED) return;
  const wrap = ["sh", "-c", 'ip link set lo up && exec "$@"', "sh"];
  // An ordinary user is root only to bring loopback up: the CLIs name their folders in /tmp by user id.
  const self = ["unshare", `--map-user=${process.getuid?.()}`, `--map-group=${process.getgid?.()}`];
  const ways = [
    ["--net", ...wrap],
    ["--net", "--map-root-user", ...wrap, ...self],
  ];
  const flags = ways.find((way) => spawnSync("unshare", [...way, "true"]).status === 0);
  if (!flags) {
    return void console.error("No network namespace is available here, so only their settings keep the CLIs offline.");
  }
  const command = [process.execPath, ...process.execArgv, ...process.argv.slice(1)];
  const { status } = spawnSync("unshare", [...flags, ...command], {
    stdio: "inherit",
    env: { ...process.env, TANDEM_LAB_ISOLATED: "1" },
  });
  process.exit(status ?? 1);
}
