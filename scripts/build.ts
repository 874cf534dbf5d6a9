import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { attempt } from "../src/system/errors.ts";
import { buildOutputs } from "./build/outputs.ts";
import { ROOT } from "./lab/tools.ts";
import { validatePlugin } from "./validate/index.ts";

// Validates the plugin, then builds it. With --check it writes nothing, and fails if a built file is out of date.

const faults = (await validatePlugin(ROOT)).map(({ message }) => message);
if (faults.length === 0) {
  for (const [file, content] of Object.entries(await buildOutputs(ROOT))) {
    const path = join(ROOT, file);
    if (attempt(() => readFileSync(path, "utf8")) === content) continue;
    if (process.argv.includes("--check")) {
      faults.push(`${file}:1: this is out of date. Run \`npm run build\`.`);
    } else {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content, { mode: content.startsWith("#!") ? 0o755 : 0o644 });
      console.log(`Wrote ${file}`);
    }
  }
}
console.log(faults.join("\n") || "The plugin is valid and built.");
process.exitCode = faults.length > 0 ? 1 : 0;
