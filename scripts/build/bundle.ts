import { build } from "esbuild";
import type { Agent } from "../../src/agents/definition.ts";
import { digest } from "../../src/system/ids.ts";

const PLACEHOLDER = "BUILD-ID-TO-COME";
const NOTICE = "// Generated from src/ by `npm run build`. Do not edit.";

// The rest is CommonJS: as ES modules, every Node module that any command needs would load before each hook.
const ENTRY = `#!/usr/bin/env node
${NOTICE}
import { createRequire } from "node:module";

createRequire(import.meta.url)("./start.cjs");
`;

/** The files of dist/: unminified, and with only this project's code. */
export async function bundle(root: string, agents: Agent[]): Promise<Record<string, string>> {
  const define = { BUILT_IN_AGENTS: JSON.stringify(agents), BUILD_ID: JSON.stringify(PLACEHOLDER) };
  const [start = "", companion = ""] = await Promise.all(
    ["src/main.ts", "src/companion.ts"].map((entry) => bundleOne(root, entry, define)),
  );
  return {
    "dist/tandem.mjs": ENTRY,
    "dist/start.cjs": start.replace(PLACEHOLDER, digest(start + companion).slice(0, 12)),
    // The loader calls this function. To wrap it there would copy the whole text at every start.
    "dist/companion.cjs": `(function (module, require, LOADED) {\n${companion}})\n`,
  };
}

async function bundleOne(root: string, entry: string, define: Record<string, string>): Promise<string | undefined> {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: [entry],
    bundle: true,
    write: false,
    metafile: true,
    platform: "node",
    target: "node20",
    format: "cjs",
    supported: { "dynamic-import": false },
    banner: { js: NOTICE },
    define,
  });
  const foreign = Object.keys(metafile.inputs).find((input) => input.includes("node_modules"));
  if (foreign) throw new Error(`The bundle may hold no library's code, and would hold ${foreign}.`);
  // esbuild leaves regular expressions as they are. Pure ASCII loads faster, and the loader counts on it.
  return outputFiles[0]?.text.replace(
    /[\u0080-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
