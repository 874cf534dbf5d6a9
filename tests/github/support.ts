import { GitHub } from "../../scripts/lab/github.ts";
import { BUGGY_CART, test as base, FINDING } from "../support/index.ts";

/** A lab whose repository has pull request 7, from a fork, with the sample defect. Its reviewer reports that. */
export const test = base.extend({
  github: async ({ lab }, use) => {
    const github = await GitHub.start(lab);
    github.push("refs/pull/7/head", { "cart.js": BUGGY_CART });
    const script = `cat > "$0/prompt"; cat "$0/answer"`;
    lab.settings({ workers: { script: { type: "command", command: ["sh", "-c", script, lab.root] } } });
    answerWith(lab, FINDING);
    await use(github);
  },
});

export const answerWith = (lab, ...findings) =>
  lab.write({ answer: JSON.stringify({ summary: "Scripted summary.", findings }) }, lab.root);

export const reviewPull = (lab, pr = "7", options = {}) =>
  lab.json(["review", "--with", "script", "--pr", pr], options);
