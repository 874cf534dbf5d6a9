import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Watchdog } from "../../src/supervision/deadlines.ts";
import { after } from "../../src/system/time.ts";
import { explain, kindOf } from "../../src/workers/failures.ts";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const SESSION = { type: "session", id: "s", model: null };
const retry = (cause, delayMs) => ({ type: "retry", error: explain({ title: "W" }, cause, "m"), delayMs });

/** Plays events, and numbers as seconds of silence. Says when and why the worker is stopped, if it is. */
function play(...script) {
  const watchdog = new Watchdog("W", { start: "55s", idle: "10m" });
  let second = 0;
  try {
    for (const step of script) {
      if (typeof step !== "number") watchdog.see(step);
      for (let left = typeof step === "number" ? step : 0; left > 0; left--) {
        vi.advanceTimersByTime(1000);
        second++;
        const overdue = watchdog.overdue();
        if (overdue) throw overdue;
      }
    }
  } catch (error) {
    return `${second} ${/limits\.\w+/.exec(error.message) ?? error.kind}`;
  }
  return "goes on";
}

const backOff = (cause, isAnnounced = true) =>
  [1, 2, 4, 8, 16, 32, 64, 128, 256, 256].flatMap((wait) => [
    retry(cause, isAnnounced ? wait * 1000 : undefined),
    wait,
  ]);

test.for([
  ["a worker that does not come up", [600], "55 limits.start"],
  ["a long silent thought", [SESSION, 599], "goes on"],
  ["a hang", [SESSION, 700], "600 limits.idle"],
  ["an overload", backOff("overloaded"), "goes on"],
  ["a rate limit", backOff("rate_limit"), "goes on"],
  ["a slow transport", backOff("network", false), "goes on"],
  ["an announced wait, and then a thought", [retry("rate_limit", 500_000), 500, 599], "goes on"],
  ["a limit that resets in an hour", [retry("rate_limit", 3_600_000)], "0 quota"],
  ["a used-up allowance", [retry("quota")], "0 quota"],
  ["a refused key", backOff("auth"), "3 auth"],
  ["a token that is refreshed after an overload", [...backOff("overloaded"), retry("auth", 500), 60], "goes on"],
  ["a connection refused from the first try", backOff("unreachable"), "31 network"],
  ["the same, with waits that are not announced", backOff("unreachable", false), "31 network"],
  ["a connection that is lost later", [{ type: "alive" }, ...backOff("unreachable")], "goes on"],
  ["one refusal, and then a thought", [retry("unreachable"), 300], "goes on"],
])("%s", ([, script, outcome]) => {
  expect(play(...script)).toBe(outcome);
});

test("silence is reported every half minute", () => {
  const watchdog = new Watchdog("W", { start: "55s", idle: "10m" });
  watchdog.see(SESSION);
  const reports = Array.from({ length: 70 }, () => vi.advanceTimersByTime(1000) && watchdog.silenceToReport());
  expect(reports.filter(Boolean)).toEqual([30_000, 60_000]);
});

test("time in which the process did not run counts toward no deadline", () => {
  const watchdog = new Watchdog("W", { start: "55s", idle: "10m" });
  const expire = vi.fn();
  after(60_000, expire);
  const now = performance.now.bind(performance);
  vi.spyOn(performance, "now").mockImplementation(() => now() + 3_600_000);
  vi.setSystemTime(Date.now() + 3_600_000);
  vi.advanceTimersByTime(50_000);
  expect([watchdog.overdue(), expire.mock.calls.length]).toEqual([undefined, 0]);
  vi.advanceTimersByTime(11_000);
  expect([watchdog.overdue()?.kind, expire.mock.calls.length]).toEqual(["timeout", 1]);
});

test.for([
  [529, "Overloaded", "overloaded", "network"],
  [429, "slow down", "rate_limit", "quota"],
  [429, "You exceeded your current quota", "quota", "quota"],
  [429, "You exceeded your current quota. Please retry in 34.2s", "rate_limit", "quota"],
  [null, "connect ECONNREFUSED 127.0.0.1:1", "unreachable", "network"],
  [null, "timeout connecting to websocket", "network", "network"],
])("HTTP %s, %s, is %s, and %s in public", ([status, words, cause, kind]) => {
  const error = explain({ title: "W" }, kindOf(status, words), words);
  expect(error).toMatchObject({ cause, kind });
  expect(error.message.includes("proxy")).toBe(status === null);
});
