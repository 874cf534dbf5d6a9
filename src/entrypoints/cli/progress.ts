import { formatDuration } from "../../system/time.ts";

export interface Progress {
  show(text: string): void;
  stop(): void;
}

/** Lines that only say that a job has begun. Off a terminal they wait a moment, so that a quick failure is one line. */
const OPENING = /: (queued|starting|thinking|retrying: .*)$/;
const OPENING_DELAY_MS = 3000;

/** Progress on standard error: one updating line on a terminal, and plain lines elsewhere. */
export function startProgress(): Progress {
  const began = Date.now();
  const printed = new Map<string, string>();
  let latest = "";
  let timer: NodeJS.Timeout | undefined;

  function draw(): void {
    const line = `${formatDuration(Math.round((Date.now() - began) / 1000) * 1000)} · ${latest}`;
    // With wrapping off, a line of any width stays on its row.
    process.stderr.write(`\r\x1b[2K\x1b[?7l${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[?7h`);
  }

  return {
    show(text) {
      const [subject = ""] = text.split(": ", 1);
      if (printed.get(subject) === text) return;
      if (process.stderr.isTTY && process.env.TERM !== "dumb" && subject !== text) {
        latest = text;
        timer ??= setInterval(draw, 1000).unref();
        draw();
      } else if (OPENING.test(text) && Date.now() - began < OPENING_DELAY_MS) {
        return;
      } else {
        process.stderr.write(`${text}\n`);
      }
      printed.set(subject, text);
    },
    stop() {
      clearInterval(timer);
      if (timer) process.stderr.write("\r\x1b[2K");
    },
  };
}
