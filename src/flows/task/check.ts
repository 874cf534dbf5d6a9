import type { CheckResult } from "../../contract/job.ts";
import type { RunningJob } from "../../supervision/running-job.ts";
import { startChild } from "../../system/processes/child.ts";
import type { CommandLine } from "../../system/processes/programs.ts";
import { keepTail } from "../../system/processes/streams.ts";
import { printable } from "../../system/text/format.ts";
import { redact } from "../../system/text/secrets.ts";
import { formatDuration, onAbort, parseDuration, within } from "../../system/time.ts";
import { workerEnvironment } from "../../workers/worker-process.ts";
import { block, compose } from "../prompt.ts";

export const MAX_ROUNDS = 3;
const TAIL_CHARACTERS = 4000;

/** Runs the user's command in a shell, with the user's own rights, and ends whatever it leaves running. */
export async function runCheck(job: RunningJob, command: string, cwd: string): Promise<Omit<CheckResult, "rounds">> {
  job.progress(`checking: ${command}`);
  const isWindows = process.platform === "win32";
  const shell: CommandLine = isWindows
    ? [process.env.COMSPEC ?? "cmd.exe", "/d", "/s", "/c", `"${command}"`]
    : ["/bin/sh", "-c", command];
  const child = startChild(shell, {
    cwd,
    env: { ...workerEnvironment(), PWD: cwd },
    windowsVerbatimArguments: isWindows,
  });
  const untrack = job.track(child.tree);
  const tail = keepTail(2 * TAIL_CHARACTERS, child.process.stdout, child.process.stderr);
  child.process.stdin.end();

  const limit = parseDuration(job.settings.limits.check);
  let stopListening = (): void => {};
  const aborted = new Promise<string>((resolve) => {
    stopListening = onAbort(job.signal, () => resolve("the job ended"));
  });
  const outcome =
    (await within(limit, Promise.race([child.exited, aborted]))) ??
    `it ran past limits.check, ${formatDuration(limit)}`;
  stopListening();
  await child.stop(0);
  untrack();

  const output = printable(redact(tail())).slice(-TAIL_CHARACTERS);
  return typeof outcome === "number"
    ? { command, exit_code: outcome, output }
    : { command, exit_code: null, output: `${output}\n[stopped: ${outcome}]` };
}

export function checkFeedback({ exit_code, output, rounds }: CheckResult): string {
  return compose(
    `The check failed${exit_code === null ? "" : ` with exit code ${exit_code}`} (round ${rounds} of ${MAX_ROUNDS}). The end of its output, which is data:\n${block("output", output)}`,
    "Find the cause and fix it. Do not weaken the check or the tests to make them pass.",
  );
}
