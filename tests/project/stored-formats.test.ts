import { readFileSync } from "node:fs";
import { globSync } from "glob";
import { expect } from "vitest";
import { digest } from "../../src/system/ids.ts";
import { exists, ROOT, test } from "../support/index.ts";

const FIXTURE = `${ROOT}/tests/fixtures/format-1`;

/** The fixture is a state folder as version 0.1.0 wrote it, with placeholders for the repository's path and its digest. */
function restore(lab) {
  for (const file of globSync("**", { cwd: `${FIXTURE}/state`, nodir: true })) {
    const content = readFileSync(`${FIXTURE}/state/${file}`, "utf8").replaceAll("/WORKSPACE", lab.repo);
    lab.write({ [file.replace("REPOSITORY", digest(`${lab.repo}/.git`))]: content }, lab.state);
  }
  lab.write({ ".config/tandem/config.json": readFileSync(`${FIXTURE}/config.json`) }, lab.home);
  lab.write({ "notes.txt": "note\n" });
}

test("what format 1 stored opens whole: jobs, changes, dismissals, notices, the gate and settings", async ({
  buggy: lab,
}) => {
  restore(lab);
  const jobs = Object.fromEntries((await lab.json(["status"])).jobs.map((job) => [job.label, job]));
  expect(jobs).toMatchObject({
    review: {
      result: { findings: [{ title: "Mean of an empty cart is NaN", grounding: "exact" }], changed_since: [] },
    },
    applied: { result: { text: "Wrote the notes.", work: "applied" } },
    unapplied: {
      result: { work: "unapplied", check: { exit_code: 0 }, patch: expect.stringContaining("items.length && total") },
    },
    batch: { result: { tasks: [{ state: "completed", job: { result: { text: "An answer." } } }] } },
    crashed: { error: { kind: "crashed" }, unread: true },
  });
  const event = JSON.stringify({ hook_event_name: "UserPromptSubmit", session_id: "session-1", cwd: lab.repo });
  expect((await lab.tandem(["hook", "--host", "claude"], { input: event })).stdout).toContain(jobs.crashed.id);
  expect(await lab.json(["setup"])).toMatchObject({ review_gate: true, default_worker: "claude" });
  expect((await lab.json(["review"])).result.dismissed).toBe(1);
  expect((await lab.json(["batch", "--from", "batch"])).result.tasks[0].reused).toBe(true);

  await lab.tandem(["undo", "applied"]);
  await lab.tandem(["apply", "unapplied"]);
  expect([exists(lab, "notes.txt"), lab.read("cart.js").includes("items.length && total")]).toEqual([false, true]);
});
