import { statSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { isFinal } from "../../src/contract/job.ts";
import { loadSettings } from "../../src/contract/settings.ts";
import { blankRecord, endJob, readJob, saveJob } from "../../src/jobs/job-record.ts";
import { appendLog, logReader } from "../../src/jobs/log.ts";
import { listJobs } from "../../src/jobs/lookup.ts";
import { collect, post, requestCancel } from "../../src/jobs/messages.ts";
import { recoverIfCrashed } from "../../src/lifecycle/recovery.ts";
import { RunningJob } from "../../src/supervision/running-job.ts";
import { jobPath } from "../../src/system/files/paths.ts";
import { self } from "../../src/system/processes/identity.ts";
import { enterQueue } from "../../src/system/processes/lock-queue.ts";
import { sleep } from "../../src/system/time.ts";
import { folderWith, seeded, useEnvironment } from "../support/folder.ts";

const ENDINGS = { completed: null, cancelled: null, failed: { kind: "worker", message: "m" } };
const action = fc.constantFrom(
  "running",
  "waiting",
  "queued",
  ...Object.keys(ENDINGS),
  "ask to cancel",
  "die",
  "read",
  "read twice at once",
);

test("in any order of events the first end stands, and a dead job is never shown as alive", async () => {
  useEnvironment({ TANDEM_HOME: folderWith() });
  let run = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(action, { maxLength: 14, size: "max" }), async (actions) => {
      const record = blankRecord(`ask-${++run}`, self());
      const model = { state: "queued", isDead: false, isCancelAsked: false, endedAt: undefined };
      saveJob(record);
      for (const next of [...actions, "read"]) {
        if (next.startsWith("read")) {
          if (model.isDead && !isFinal(model.state)) model.state = model.isCancelAsked ? "cancelled" : "failed";
          for (const seen of await Promise.all(
            Array.from({ length: next === "read" ? 1 : 2 }, () => recoverIfCrashed(readJob(record.id))),
          )) {
            model.endedAt ??= seen.ended_at ?? undefined;
            expect([seen.state, seen.ended_at ?? undefined]).toEqual([model.state, model.endedAt]);
          }
        } else if (next === "ask to cancel") model.isCancelAsked = requestCancel(record.id);
        else if (next === "die") {
          model.isDead = true;
          saveJob(Object.assign(record, { supervisor: { pid: process.pid, identity: "an earlier process" } }));
        } else if (!model.isDead) {
          // A late write of any kind, as when a cancel races completion.
          if (next in ENDINGS) endJob(record, { state: next, error: ENDINGS[next] });
          else saveJob(Object.assign(record, { state: next }));
          if (!isFinal(model.state)) model.state = next;
        }
      }
    }),
    seeded(150),
  );
  expect(listJobs().length).toBe(run);
  expect(readJob("ask-none")).toBeUndefined();
});

test("a stored job says what it is queued behind, and stops saying so as it starts", () => {
  useEnvironment({ TANDEM_HOME: folderWith(), XDG_CONFIG_HOME: folderWith() });
  const job = new RunningJob(blankRecord("ask-1", self()), { input: {} }, loadSettings());
  const stored = [() => job.waitFor("a slot"), () => job.begin(), () => job.waitFor("a second slot")].map((step) => {
    step();
    return `${readJob("ask-1").state}: ${readJob("ask-1").activity}`;
  });
  job.stop();
  expect(stored).toEqual(["queued: waiting for a slot", "running: starting", "running: starting"]);
});

test("a queue admits no more than its limit, in order, whoever gives up meanwhile", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: 3 }),
      fc.array(fc.boolean(), { minLength: 2, maxLength: 6 }),
      async (limit, patient) => {
        const [folder, entered] = [folderWith(), []];
        let inside = 0;
        const visits = patient.map(async (waits, index) => {
          const controller = new AbortController();
          const leave = await enterQueue(folder, {
            limit,
            signal: controller.signal,
            onWait: () => waits || controller.abort(),
          }).catch(() => undefined);
          if (!leave) return expect(waits).toBe(false);
          entered.push(index);
          expect(++inside).toBeLessThanOrEqual(limit);
          await sleep(20);
          inside--;
          leave();
        });
        await Promise.all(visits);
        if (limit === 1) expect(entered).toEqual(entered.toSorted());
      },
    ),
    seeded(12),
  );
});

test("a message goes to the supervisor or back to its sender, never both", () => {
  useEnvironment({ TANDEM_HOME: folderWith() });
  const [taken, withdrawn] = ["a", "b"].map((text) => post("ask-1", { type: "text", text }));
  expect([withdrawn.withdraw(), collect("ask-1", () => true), taken.withdraw()]).toEqual([
    true,
    [{ type: "text", text: "a" }],
    false,
  ]);
});

test("a log is bounded, and a follower misses no line when it turns over", () => {
  useEnvironment({ TANDEM_HOME: folderWith({ "jobs/ask-1/job.json": "" }) });
  const read = logReader("ask-1");
  let followed = "";
  for (let line = 0; line < 2000; line++) {
    appendLog("ask-1", `${line} ${"x".repeat(5000)}`);
    if (line % 100 === 99) followed += read();
  }
  expect(
    followed
      .trimEnd()
      .split("\n")
      .map((line) => Number(line.split(" ")[1])),
  ).toEqual([...Array(2000).keys()]);
  expect(statSync(jobPath("ask-1", "log")).size + statSync(jobPath("ask-1", "log.old")).size).toBeLessThan(520_000);
});
