import { spawn } from "node:child_process";
import { once } from "node:events";
import { shellWord } from "../src/system/text/format.ts";
import { Lab } from "./lab/lab.ts";
import { BUGGY_CART, FINDING, FIX } from "./lab/sample.ts";
import { steps } from "./lab/script.ts";
import { ENTRY, installKit, isolateNetwork } from "./lab/tools.ts";

installKit("hosts");
isolateNetwork();

const lab = await Lab.open(() => ({ json: { summary: "One defect.", findings: [FINDING] } }));

async function show(...args: string[]): Promise<void> {
  console.log(`\n$ tandem ${args.map(shellWord).join(" ")}`);
  const child = spawn(process.execPath, [ENTRY, ...args], {
    cwd: lab.repo,
    env: { ...lab.env, TERM: process.env.TERM },
    stdio: "inherit",
  });
  const [code] = await once(child, "exit");
  if (code !== 0) throw new Error(`The command exited with ${code}.`);
}

try {
  console.log("Tandem, Claude Code and Codex are the real programs here. The model's replies are scripted,");
  console.log("so this needs no account, and shows nothing about how good a review is.");
  lab.write({ "cart.js": BUGGY_CART });
  await show("review", "--with", "claude");
  lab.model.script = steps({ shell: FIX }, { text: "Fixed: the mean of an empty cart is now 0." });
  await show("rescue", "--with", "codex", "--check", "node check.js", "Fix the mean of an empty cart");
} finally {
  await lab.close();
}
