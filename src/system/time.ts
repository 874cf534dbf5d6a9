import { usage } from "./errors.ts";

const UNITS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const STEP_MS = 250;
const LONGEST_GAP_MS = 1000;
const clock = { readAt: 0, awake: 0 };

export const DURATION_PATTERN = "^(?=.*[1-9])\\d+(\\.\\d+)?(ms|s|m|h|d)?$";

/** Milliseconds in `90s`, `20m` and the like. A bare number means seconds. */
export function parseDuration(text: string): number {
  const match = new RegExp(DURATION_PATTERN).exec(text);
  if (!match) throw usage(`"${text}" is not a duration. Write it like 90s or 20m.`);
  return Number.parseFloat(text) * (UNITS[match[2] ?? "s"] as number);
}

export function formatDuration(milliseconds: number): string {
  const seconds = Math.max(0, milliseconds) / 1000;
  if (seconds < 10) return `${Number(seconds.toFixed(1))} s`;
  if (seconds < 120) return `${Math.round(seconds)} s`;
  if (seconds < 7200) return `${Math.round(seconds / 60)} min`;
  return seconds < 172_800 ? `${Math.round(seconds / 3600)} h` : `${Math.round(seconds / 86_400)} d`;
}

/**
 * Milliseconds on a clock that stands still while the machine sleeps or this process is stopped. No system has such a
 * clock, so whoever measures with this one reads it several times a second, and a longer gap counts as one step.
 */
export function awakeTime(): number {
  // Not `performance`, which takes milliseconds to load.
  const now = Number(process.hrtime.bigint()) / 1e6;
  const gap = Math.max(0, now - clock.readAt);
  clock.readAt = now;
  clock.awake += gap > LONGEST_GAP_MS ? STEP_MS : gap;
  return clock.awake;
}

/** Calls `action` after so much time awake, unless the returned function is called first. */
export function after(milliseconds: number, action: () => void): () => void {
  const end = awakeTime() + milliseconds;
  let timer = setTimeout(check, Math.min(milliseconds, STEP_MS));
  function check(): void {
    const left = end - awakeTime();
    if (left > 0) timer = setTimeout(check, Math.min(left, STEP_MS));
    else action();
  }
  return () => clearTimeout(timer);
}

/** Lets pending input, signals and promises have their turn. */
export function pause(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** What the promise gives, or undefined once the time is up. */
export function within<T>(milliseconds: number, promise: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const stop = after(milliseconds, () => resolve(undefined));
    promise.then(resolve, reject).finally(stop);
  });
}

/** Calls `action` when the signal aborts, or has already. The returned function stops listening. */
export function onAbort(signal: AbortSignal | undefined, action: () => void): () => void {
  if (signal?.aborted) action();
  else signal?.addEventListener("abort", action, { once: true });
  return () => signal?.removeEventListener("abort", action);
}
