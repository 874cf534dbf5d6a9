import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { installKit, isolateNetwork, ROOT, requireSandboxPackages } from "./lab/tools.ts";

// Usage: test.ts quick|slow|install [arguments for vitest]

const [suite = "quick", ...rest] = process.argv.slice(2);
requireSandboxPackages();
installKit("hosts");
if (suite === "slow") for (const kit of ["acp", "oldest", "protocols"] as const) installKit(kit);
// The install suite is about fetching packages, so it alone keeps the network.
if (suite !== "install") isolateNetwork();

const run = (...args: string[]): number =>
  spawnSync(process.execPath, args, { cwd: ROOT, stdio: "inherit" }).status ?? 1;
// The tests run dist/, which must be what the source builds.
process.exitCode =
  run("--import", "tsx", "scripts/build.ts", "--check") ||
  run(join("node_modules", "vitest", "vitest.mjs"), "run", "--project", suite, ...rest);
