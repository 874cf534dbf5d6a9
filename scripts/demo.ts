import { spawn } from "node:child_process";
import { once } from "node:events";
import { shellWord } from "../src/system/text/format.ts";
import { Lab } from "./lab/lab.ts";
import { BUGGY_CART, FINDING, FIX, PROOF, TEST } from "./lab/sample.ts";
import { steps } from "./lab/script.ts";
import { ENTRY, installKit, isolateNetwork, requireSandboxPackages } from "./lab/tools.ts";

requireSandboxPackages();
installKit("hosts");
isolateNetwork();

const prover = steps({ shell: `${TEST}; ${FIX}` }, { json: PROOF });
const lab = await Lab.open((request) =>
  request.text.includes("test_files") ? prover(request) : { json: { summary: "One defect.", findings: [FINDING] } },
);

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
  await show("review", "--with", "codex", "--prove");
  lab.model.script = () => ({ json: { summary: "The fix is sound.", findings: [] } });
  await show("fix", "--with", "claude", "--check", "node check.js");
  await show("undo");
} finally {
  await lab.close();
}
