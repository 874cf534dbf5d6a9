import { expect, onTestFinished, test, vi } from "vitest";
import { Vigil } from "../../src/jobs/vigil.ts";
import { TandemError } from "../../src/system/errors.ts";

/** The second of the fake clock at which a worker that retries every second is stopped. */
function givesUpAfter(kind, hasStarted) {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const vigil = new Vigil("W", { start: "55s", idle: "10m" });
  if (hasStarted) vigil.see({ type: "alive" });
  for (let second = 0; ; second++, vi.advanceTimersByTime(1000)) {
    try {
      vigil.see({ type: "retry", error: new TandemError(kind, "m"), delayMs: 1000 });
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
