import { cpus } from "node:os";
import { largeRescue, partialClone, runnableCopy, trackedAssets, untrackedBinaries } from "./bench/costs.ts";
import { failures } from "./bench/failing.ts";
import { context, memory } from "./bench/footprint.ts";
import { quickCommands, reviews } from "./bench/latency.ts";
import { largeChange, largeRepository } from "./bench/preparing.ts";
import { Lab } from "./lab/lab.ts";
import { installKit, isolateNetwork } from "./lab/tools.ts";

// Usage: bench.ts [group…]. Prints a Markdown table. A missed target is reported, and fails nothing.
// BENCH_SCALE=0.05 tries the cost groups on a twentieth of their files.

installKit("hosts");
installKit("acp");
isolateNetwork();

const COSTS = { untrackedBinaries, largeRescue, trackedAssets, runnableCopy, partialClone };
const GROUPS = { reviews, quickCommands, largeRepository, largeChange, ...COSTS, memory, context, failures };
const chosen = process.argv.slice(2);

console.log(`Node ${process.versions.node}, ${process.platform}, ${cpus().length} cores of ${cpus()[0]?.model}\n`);
console.log("| What | Floor | Tandem | Result | Target |\n|---|---|---|---|---|");
for (const [name, measure] of Object.entries(GROUPS)) {
  if (chosen.length > 0 && !chosen.includes(name)) continue;
  const lab = await Lab.open(() => ({ text: "" }));
  try {
    for (const { what, floor = "", measured, value, target, unit } of await measure(lab)) {
      console.log(
        `| ${what} | ${floor} | ${measured} | ${value.toFixed(unit === "×" ? 2 : unit === " s" ? 1 : 0)}${value === 1 ? unit.replace("fetches", "fetch") : unit} | ${target}${unit}${value > target ? ", missed" : ""} |`,
      );
    }
  } finally {
    await lab.close();
  }
}
