import { appendFileSync, readFileSync, statSync } from "node:fs";
import { attempt } from "../system/errors.ts";
import { jobPath } from "../system/files/paths.ts";
import { rename } from "../system/files/storage.ts";
import { oneLine } from "../system/text/format.ts";
import { redact } from "../system/text/secrets.ts";

/** A log is two files of at most this size. When the newer is full, it replaces the older. */
const HALF_BYTES = 256_000;

/** One line that is safe to store and show. Keys are hidden before it is cut, since half a key would not be recognised. */
export function logLine(text: string, limit: number): string {
  return oneLine(redact(text.slice(0, limit + 4000)), limit);
}

export function appendLog(id: string, text: string): void {
  const path = jobPath(id, "log");
  attempt(() => {
    appendFileSync(path, `${new Date().toISOString().slice(0, 19)}Z ${logLine(text, 1000)}\n`, { mode: 0o600 });
    if (statSync(path).size > HALF_BYTES) rename(path, `${path}.old`);
  });
}

/** Returns a function that gives, at each call, what the log has gained. */
export function logReader(id: string): () => string {
  let seen = "";
  return () => {
    const [older = "", newer = ""] = ["log.old", "log"].map((name) =>
      attempt(() => readFileSync(jobPath(id, name), "utf8")),
    );
    const whole = older + newer;
    const tail = seen.slice(-2000);
    const at = whole.startsWith(seen) ? seen.length - tail.length : whole.lastIndexOf(tail);
    seen = whole;
    return at < 0 ? whole : whole.slice(at + tail.length);
  };
}
