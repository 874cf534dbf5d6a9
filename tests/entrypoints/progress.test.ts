import { expect, onTestFinished, test, vi } from "vitest";
import { startProgress } from "../../src/entrypoints/cli/progress.ts";

test("off a terminal, that a job has begun is said only after a moment, and nothing is said twice", () => {
  vi.useFakeTimers();
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  onTestFinished(() => {
    write.mockRestore();
    vi.useRealTimers();
  });
  const { show } = startProgress();
  for (const text of ["queued", "starting", "codex: thinking", "codex: reading a"]) show(`ask-1: ${text}`);
  vi.advanceTimersByTime(3000);
  for (const text of ["codex: thinking", "codex: thinking"]) show(`ask-1: ${text}`);
  expect(write.mock.calls.flat()).toEqual(["ask-1: codex: reading a\n", "ask-1: codex: thinking\n"]);
});
