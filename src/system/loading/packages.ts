import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import manifest from "../../../package.json" with { type: "json" };
import { attempt, TandemError } from "../errors.ts";
import { ancestry, statePath } from "../files/paths.ts";
import { remove, rename, writeAtomic } from "../files/storage.ts";
import { runProgram } from "../processes/programs.ts";
import { oneLine } from "../text/format.ts";
import { redact } from "../text/secrets.ts";
import { announceFetch } from "./fetch-notice.ts";
import { installedEntry } from "./supervisor-process.ts";

interface Modules {
  yaml: typeof import("yaml");
  "smol-toml": typeof import("smol-toml");
  ajv: typeof import("ajv");
  "ajv/dist/2020": typeof import("ajv/dist/2020.js");
}

export const SANDBOX_PACKAGE = "@anthropic-ai/sandbox-runtime";

const PINNED: Record<string, string> = manifest.dependencies;
const PARSERS = Object.keys(PINNED).filter((name) => name !== SANDBOX_PACKAGE);

const fetching = new Map<string, Promise<void>>();

export async function loadPackage<Name extends keyof Modules>(specifier: Name): Promise<Modules[Name]> {
  const folder = await packageFolder(specifier.split("/")[0] as string);
  return createRequire(join(folder, "package.json"))(specifier);
}

/** Where a package is: beside Tandem if npm installed it, and otherwise in Tandem's folder, fetched once. */
export async function packageFolder(name: string): Promise<string> {
  const isParser = PARSERS.includes(name);
  const specs = (isParser ? PARSERS : [name]).map((each) => `${each}@${PINNED[each]}`);
  const own = statePath("packages", specs.join("+").replaceAll("/", "+"));
  const home = ancestry(dirname(installedEntry())).find((folder) => hasPinned(folder, name));
  if (!home && !hasPinned(own, name)) {
    const fetched = fetching.get(own) ?? fetchPackages(own, specs, isParser ? "the parsers" : "the sandbox");
    fetching.set(own, fetched);
    await fetched.finally(() => fetching.delete(own));
  }
  return join(home ?? own, "node_modules", name);
}

function hasPinned(folder: string, name: string): boolean {
  const path = join(folder, "node_modules", name, "package.json");
  return attempt(() => JSON.parse(readFileSync(path, "utf8")).version) === PINNED[name];
}

async function fetchPackages(folder: string, specs: string[], title: string): Promise<void> {
  announceFetch(`Fetching ${title} ${specs.join(", ")} from npm into Tandem's folder. This happens once.`);
  const draft = `${folder}.${process.pid}.tmp`;
  try {
    writeAtomic(join(draft, "package.json"), JSON.stringify({ private: true }));
    const flags = ["--ignore-scripts", "--no-audit", "--no-fund", "--fetch-retries=0", "--fetch-timeout=30000"];
    const { code, stderr } = await runProgram(["npm", "install", "--prefix", draft, ...flags, ...specs], {
      cwd: draft,
      timeout: 120_000,
    });
    if (code !== 0) {
      const advice = "Check that npm is installed and online, then try again.";
      throw new TandemError(
        "network",
        `Could not fetch ${title} ${specs.join(", ")}. ${advice} (${oneLine(redact(stderr), 160)})`,
      );
    }
    // Another process may have finished first.
    if (!existsSync(folder)) attempt(() => rename(draft, folder));
  } finally {
    remove(draft);
  }
}
