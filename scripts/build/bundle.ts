import { build } from "esbuild";
import type { Agent } from "../../src/agents/definition.ts";
import { digest } from "../../src/system/ids.ts";

const PLACEHOLDER = "BUILD-ID-TO-COME";

// Inside, the bundle is CommonJS: an ES module would load every Node module that any command needs before each hook.
const BANNER = `#!/usr/bin/env node
// Generated from src/ by \`npm run build\`. Do not edit.
import { createRequire as createBundleRequire } from "node:module";
const require = createBundleRequire(import.meta.url);`;

/** One unminified file that holds only this project's code. */
export async function bundle(root: string, agents: Agent[]): Promise<string> {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: ["src/main.ts"],
    bundle: true,
    write: false,
    metafile: true,
    platform: "node",
    target: "node20",
    format: "cjs",
    charset: "ascii",
    banner: { js: BANNER },
    define: { BUILT_IN_AGENTS: JSON.stringify(agents), BUILD_ID: JSON.stringify(PLACEHOLDER) },
  });
  const foreign = Object.keys(metafile.inputs).find((input) => input.includes("node_modules"));
  if (foreign) throw new Error(`The bundle may hold no library's code, and would hold ${foreign}.`);
  const text = outputFiles[0]?.text ?? "";
  return text.replace(PLACEHOLDER, digest(text).slice(0, 12));
}
