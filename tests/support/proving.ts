import { join } from "node:path";
import { BUGGY_CART, FINDING, FIX, PROOF, TEST } from "../../scripts/lab/sample.ts";

export { PROOF, TEST };

const PROGRAM = `const fs = require("fs");
const folder = process.argv[2];
const prompt = fs.readFileSync(0, "utf8");
const script = JSON.parse(fs.readFileSync(folder + "/script.json"));
const role = prompt.includes("test_files") ? "prover" : prompt.includes("<diff-") ? "reviewer" : "rescuer";
const key = role === "prover" ? "prover " + /"id": "(\\d+)"/.exec(prompt)[1] : role;
const turn = fs.readFileSync(folder + "/turns", "utf8").split("\\n").filter((line) => line === key).length;
fs.appendFileSync(folder + "/turns", key + "\\n");
fs.writeFileSync(folder + "/" + role + ".txt", prompt);
const turns = script[key];
const { shell, answer } = turns[Math.min(turn, turns.length - 1)];
if (shell) require("child_process").execSync(shell, { stdio: ["ignore", 2, 2] });
console.log(typeof answer === "string" ? answer : JSON.stringify(answer));`;

export const finds = (...findings) => ({ answer: { summary: "Looked.", findings } });
export const proves = (shell = `${TEST}; ${FIX}`, more = {}) => ({ shell, answer: { ...PROOF, ...more } });

/** A command worker that plays a list of turns for each role: `reviewer`, `rescuer`, and `prover N` for finding N. */
export function cast(lab, script, settings = {}) {
  const folder = join(lab.root, "cast");
  lab.write({ "cart.js": BUGGY_CART });
  lab.write(
    {
      "worker.cjs": PROGRAM,
      turns: "",
      "script.json": JSON.stringify({ reviewer: [finds(FINDING), finds()], ...script }),
    },
    folder,
  );
  const workers = { cast: { type: "command", command: [process.execPath, join(folder, "worker.cjs"), folder] } };
  lab.settings({ default_worker: "cast", workers, ...settings });
  return {
    turns: () => lab.read("turns", folder).trim().split("\n"),
    lastPrompt: (role) => lab.read(`${role}.txt`, folder),
  };
}
