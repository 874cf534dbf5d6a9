import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished, vi } from "vitest";

/** A temporary folder with these files, removed after the test. */
export function folderWith(files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "tandem-test-")));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return root;
}

/** Points the source, when a test calls it in its own process, at these variables. */
export function useEnvironment(variables) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

export const inLab = (lab) =>
  useEnvironment({ HOME: lab.home, XDG_CONFIG_HOME: undefined, TANDEM_HOME: lab.state, GIT_CONFIG_NOSYSTEM: "1" });

/** Property tests are seeded, so a failure repeats. */
export const seeded = (numRuns) => ({ seed: 20261220, numRuns });
