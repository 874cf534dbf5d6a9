import { expect, onTestFinished, test, vi } from "vitest";
import { Watchdog } from "../../src/supervision/deadlines.ts";
import { attempt, TandemError } from "../../src/system/errors.ts";

/** The second of the fake clock at which a worker that retries every second is stopped. */
function givesUpAfter(kind, hasStarted) {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const watchdog = new Watchdog("W", { start: "55s", idle: "10m" });
  if (hasStarted) watchdog.see({ type: "alive" });
  for (let second = 0; ; second++, vi.advanceTimersByTime(1000)) {
    try {
      watchdog.see({ type: "retry", error: new TandemError(kind, "m"), delayMs: 1000 });
    } catch {
      return second;
    }
  }
}

test.for([
  ["auth", false, 3],
  ["quota", false, 5],
  ["quota", true, 40],
  ["network", false, 40],
])("retries for %s (work begun: %s) end after %i", ([kind, hasStarted, seconds]) => {
  expect(givesUpAfter(kind, hasStarted)).toBe(seconds);
});

test("a wait of unknown length is bounded, and a silent request that follows it is not taken for more waiting", () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const retry = { type: "retry", error: new TandemError("quota", "m") };
  const overdueAfter = (seconds, ...events) => {
    const watchdog = new Watchdog("W", { start: "55s", idle: "10m" });
    for (const event of [{ type: "asking" }, ...events]) watchdog.see(event);
    vi.advanceTimersByTime(seconds * 1000);
    return watchdog.overdue()?.kind;
  };
  expect([overdueAfter(4, retry), overdueAfter(6, retry)]).toEqual([undefined, "quota"]);
  expect([overdueAfter(599, retry, { type: "asking" }), overdueAfter(599), overdueAfter(600)]).toEqual([
    undefined,
    undefined,
    "timeout",
  ]);
});

test("one short wait for a rate limit is sat out, and a long or a second one is not", () => {
  const survives = (...delays) => {
    const watchdog = new Watchdog("W", { start: "55s", idle: "10m" });
    const retry = (delayMs) => watchdog.see({ type: "retry", error: new TandemError("quota", "m"), delayMs });
    return attempt(() => delays.map(retry)) !== undefined;
  };
  expect([survives(7000), survives(8000), survives(6000, 6000)]).toEqual([true, false, false]);
});
