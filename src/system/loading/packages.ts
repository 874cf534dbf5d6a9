import { existsSync, readFileSync, renameSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import manifest from "../../../package.json" with { type: "json" };
import { attempt, TandemError } from "../errors.ts";
import { ancestry, statePath } from "../files/paths.ts";
import { remove, writeAtomic } from "../files/storage.ts";
import { runProgram } from "../processes/programs.ts";
import { oneLine } from "../text/format.ts";
import { redact } from "../text/secrets.ts";
import { announceFetch } from "./fetch-notice.ts";
import { installedEntry } from "./runtime.ts";

interface Modules {
  yaml: typeof import("yaml");
  "smol-toml": typeof import("smol-toml");
  ajv: typeof import("ajv");
  "ajv/dist/2020": typeof import("ajv/dist/2020.js");
}

const PINNED: Record<string, string> = manifest.dependencies;
const SPECS = Object.entries(PINNED).map(([name, version]) => `${name}@${version}`);

let fetching: Promise<void> | undefined;

/** Loads a parser: from beside Tandem if npm installed it, and otherwise from Tandem's folder, fetching it once. */
export async function loadPackage<Name extends keyof Modules>(specifier: Name): Promise<Modules[Name]> {
  const name = specifier.split("/")[0] as string;
  const own = statePath("packages", SPECS.join("+"));
  const home = ancestry(dirname(installedEntry())).find((folder) => hasPinned(folder, name));
  if (!home && !hasPinned(own, name)) {
    fetching ??= fetchPackages(own).finally(() => {
      fetching = undefined;
    });
    await fetching;
  }
  return createRequire(join(home ?? own, "package.json"))(specifier);
}

function hasPinned(folder: string, name: string): boolean {
  const path = join(folder, "node_modules", name, "package.json");
  return attempt(() => JSON.parse(readFileSync(path, "utf8")).version) === PINNED[name];
}

async function fetchPackages(folder: string): Promise<void> {
  announceFetch(`Fetching the parsers ${SPECS.join(", ")} from npm into Tandem's folder. This happens once.`);
  const draft = `${folder}.${process.pid}.tmp`;
  try {
    writeAtomic(join(draft, "package.json"), JSON.stringify({ private: true, dependencies: PINNED }));
    const flags = ["--ignore-scripts", "--no-audit", "--no-fund", "--fetch-retries=0", "--fetch-timeout=30000"];
    const { code, stderr } = await runProgram(["npm", "install", "--prefix", draft, ...flags], {
      cwd: draft,
      timeout: 120_000,
    });
    if (code !== 0) {
      const advice = "Check that npm is installed and online, then try again.";
      throw new TandemError(
        "network",
        `Could not fetch the YAML, TOML and JSON Schema parsers. ${advice} (${oneLine(redact(stderr), 160)})`,
      );
    }
    // Another process may have finished first.
    if (!existsSync(folder)) attempt(() => renameSync(draft, folder));
  } finally {
    remove(draft);
  }
}
