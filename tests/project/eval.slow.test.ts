import { join } from "node:path";
import { expect } from "vitest";
import { BUGGY_CART, FINDING, ROOT, review, test } from "../support/index.ts";

test("the comparison reviews a case both ways, keeps the sources from its judge, and prints one table", async ({
  lab,
}) => {
  const base = lab.git("rev-parse", "HEAD");
  lab.write({ "cart.js": BUGGY_CART });
  const head = lab.commit("Add a mean");
  lab.write({ "later.js": "the fix that came afterwards\n" });
  lab.commit();
  const cases = [
    { id: "mean", repository: "shop", base, head },
    { id: "lost", repository: "shop", base, head: "1".repeat(40) },
  ];
  lab.write({ "cases.json": JSON.stringify(cases) }, lab.root);
  const comment = (title, priority) => ({
    title: `[P${priority}] ${title}`,
    body: "One line.\n\nAnd another.",
    confidence_score: 1,
    priority,
    code_location: { absolute_file_path: "cart.js", line_range: { start: 5, end: 5 } },
  });
  const LABELS = {
    [FINDING.title]: "defect nan",
    "Quantities are ignored": "defect quantity",
    "Guard the division": "defect nan",
    "Wrong claim": "false no",
  };
  let judged = "";
  lab.model.script = ({ text, prompt }) => {
    if (text.includes("<diff-"))
      return review(FINDING, { ...FINDING, severity: "low", title: "Quantities are ignored" });
    if (!text.includes("Label these")) {
      const findings = [comment("Guard the division", 1), comment("Wrong claim", 2)];
      return {
        json: {
          findings,
          overall_correctness: "patch is incorrect",
          overall_explanation: "No.",
          overall_confidence_score: 1,
        },
      };
    }
    judged = /<findings-\w+>\n(.*)\n<\/findings/s.exec(prompt)[1];
    const labelOf = ({ id, title }) => ({ id, truth: LABELS[title].split(" ")[0], group: LABELS[title].split(" ")[1] });
    return { json: { labels: judged.split("\n").map((row) => labelOf(JSON.parse(row))) } };
  };

  const run = (...args) =>
    lab.run([process.execPath, "--import", "tsx", "scripts/eval.ts", ...args], {
      cwd: ROOT,
      env: { TMPDIR: lab.home },
    });
  const { code, stdout, stderr } = await run(join(lab.root, "cases.json"), "--judge", "claude");
  expect(stdout).toContain(
    "| tandem | 2 of 2 | 1 of 1 (100%) | 0 of 2 (0%) | 0 of 2 (0%) |\n| codex review | 1 of 2 | 1 of 2 (50%) | 0 of 2 (0%) | 1 of 2 (50%) |",
  );
  expect([code, stderr]).toEqual([3, expect.stringMatching(/lost .*\n {2}left out for both/)]);
  expect(judged).toContain("One line.\\n\\nAnd another.");
  expect(judged).not.toMatch(/tandem|codex|\[P\d|severity/i);
  expect(lab.model.requests.map(({ text }) => text).join()).not.toContain("afterwards\n");
  expect(await run("package.json")).toMatchObject({ code: 2, stderr: expect.stringContaining("must be a list") });
});
