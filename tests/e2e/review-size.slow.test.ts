import { expect } from "vitest";
import { expectOneLine, FINDING, review, test, WORKERS } from "../support/index.ts";

function manyFiles(count, lines) {
  const file = (index) =>
    Array.from({ length: lines }, (_, line) => `export const mark_${index}_${line} = "${"x".repeat(40)}";\n`).join("");
  return Object.fromEntries(
    Array.from({ length: count }, (_, index) => [`src/m${index % 10}/file${index}.js`, file(index)]),
  );
}

test.for(WORKERS)(
  "a 300-file, 2 MB change reaches the real %s with every line exactly once",
  async (worker, { lab }) => {
    const files = manyFiles(300, 100);
    expect(Object.values(files).join("").length).toBeGreaterThan(2_000_000);
    lab.write(files);
    const { result } = await lab.json(["review", "--with", worker]);

    expect(result.verdict).toBe("clean");
    expect(result.coverage.filter(({ status }) => status === "reviewed")).toHaveLength(300);
    const marks = lab.model.requests.flatMap(({ prompt }) => prompt.match(/mark_\d+_\d+/g));
    expect([marks.length, new Set(marks).size]).toEqual([30_000, 30_000]);
  },
);

test("the whole prompt fits the limit, and one failed part keeps the other's findings", async ({ buggy: lab }) => {
  lab.settings({ limits: { prompt_characters: 12_000 } });
  lab.write(manyFiles(2, 50));
  lab.model.script = ({ prompt }) =>
    prompt.includes("mark_1_0") ? { status: 400, error: { message: "no" } } : review(FINDING);
  const { code, state, result } = await lab.json(["review", "--with", "codex", "f".repeat(1000)]);

  expect([code, state, result.verdict, result.findings.length]).toEqual([3, "completed", "incomplete", 1]);
  expect(result.coverage.map(({ status }) => status)).toEqual(["reviewed", "reviewed", "failed"]);
  for (const { body } of lab.model.requests)
    expect(body.input.at(-1).content[0].text.length).toBeLessThanOrEqual(12_000);
});

test("past the limit a review is refused with the way out, and a dry run starts nothing", async ({ lab }) => {
  lab.write({ ...manyFiles(30, 100), ".env": "A=1\n" });
  lab.settings({ limits: { prompt_characters: 20_000, parts: 3 } });
  expectOneLine(await lab.tandem(["review"]), 3, /the limit is 3\. Narrow it with --path.*limits\.parts/);
  expect((await lab.json(["result"])).error.kind).toBe("too_large");

  const preview = await lab.json(["review", "--dry-run", "--path", "src/m1", "--path", ".env"]);
  expect(preview).toMatchObject({
    code: 0,
    target: "uncommitted changes, in src/m1 .env only",
    worker: "codex",
    access: "read",
    files: 3,
    parts: 3,
    skipped: [{ file: ".env", reason: "secrets" }],
  });
  expect([(await lab.json(["status"])).jobs.length, lab.model.requests]).toEqual([1, []]);
});
