import { readdirSync } from "node:fs";
import { join } from "node:path";

const PROGRAM = `const fs = require("fs");
const [folder, name] = process.argv.slice(2);
const prompt = fs.readFileSync(0, "utf8");
fs.writeFileSync(folder + "/prompts/" + process.hrtime.bigint(), prompt);
const answers = JSON.parse(fs.readFileSync(folder + "/answers.json"));
const findings = (prompt.includes("A first reviewer") ? answers.second : answers[name]) ?? [];
if (findings === "fail") process.exit(1);
console.log(JSON.stringify({ summary: "Looked.", findings }));`;

/** Two command workers, `one` and `two`, which report what they are told to and keep their prompts. Much cheaper than a CLI. */
export function cheapReviewers(lab, settings = {}) {
  const folder = join(lab.root, "reviewers");
  const worker = (name) => ({
    type: "command",
    command: [process.execPath, join(folder, "reviewer.cjs"), folder, name],
  });
  lab.write({ "reviewer.cjs": PROGRAM, "answers.json": "{}", "prompts/.keep": "" }, folder);
  lab.settings({
    default_worker: "one",
    ...settings,
    workers: { one: worker("one"), two: worker("two"), ...settings.workers },
  });
  const seen = new Set([".keep"]);
  return {
    answer: (answers) => lab.write({ "answers.json": JSON.stringify(answers) }, folder),
    /** The prompts since the last call. */
    prompts: () =>
      readdirSync(join(folder, "prompts"))
        .filter((name) => !seen.has(name) && seen.add(name))
        .map((name) => lab.read(`prompts/${name}`, folder)),
  };
}
