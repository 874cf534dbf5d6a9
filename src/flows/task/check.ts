import type { SpawnOptionsWithoutStdio } from "node:child_process";
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Copy } from "../../changes/copies/private-copy.ts";
import { candidatesIn, removePlaceholders } from "../../changes/sandbox-leftovers.ts";
import type { CheckResult } from "../../contract/job.ts";
import { type Confinement, sandboxed } from "../../sandbox/sandbox.ts";
import type { RunningJob } from "../../supervision/running-job.ts";
import { attempt } from "../../system/errors.ts";
import { jobPath } from "../../system/files/paths.ts";
import { platform } from "../../system/platform/index.ts";
import { startChild } from "../../system/processes/child.ts";
import type { CommandLine } from "../../system/processes/programs.ts";
import { keepTail } from "../../system/processes/streams.ts";
import { paragraphs, printable } from "../../system/text/format.ts";
import { redact } from "../../system/text/secrets.ts";
import { formatDuration, onAbort, parseDuration, within } from "../../system/time.ts";
import { workerEnvironment } from "../../workers/worker-process.ts";
import type { AdmittedRequest } from "../admission.ts";
import { isHostsOwnCheck } from "../host-rights.ts";
import { pathRights } from "../path-rights.ts";
import { block } from "../prompt.ts";

export const MAX_ROUNDS = 3;
const TAIL_CHARACTERS = 4000;
/** Written in the user's tree, these would run commands outside any sandbox when a host or an editor next starts. */
export const TOOL_SETTINGS = [".claude", ".codex", ".agents", ".mcp.json", ".vscode", ".idea"];

export interface ShellOptions {
  cwd: string;
  /** Added to the job's own variables. */
  env?: Record<string, string>;
  /** Without this the command has the user's own rights. */
  sandbox?: Pick<Confinement, "writable" | "guarded" | "hidden"> & { caches?: string };
}

export interface ShellResult {
  /** Null when the command was stopped. */
  exit_code: number | null;
  /** The end of its output, and then why it was stopped. */
  output: string;
  stopped?: "timeout" | "ended" | "signal";
}

/** Runs the request's `check`: with the user's own rights, unless a host has brought it. */
export async function runCheck(
  job: RunningJob,
  admitted: AdmittedRequest,
  cwd: string,
  copy?: Copy,
): Promise<Omit<CheckResult, "rounds">> {
  const { request, settings, folder } = admitted;
  const command = request.input.check as string;
  job.progress(`checking: ${command}`);
  let sandbox: ShellOptions["sandbox"];
  if (isHostsOwnCheck(request, settings)) {
    const { guarded, hidden, writable } = pathRights(admitted, copy);
    if (!copy) guarded.push(...TOOL_SETTINGS.map((name) => join(folder, name)));
    sandbox = { writable: copy?.repository.root ?? folder, guarded, hidden, caches: writable?.[0] };
    job.note(`The check is not one of the "checks" in your settings, so it ran in a sandbox with no network.`);
  }
  const { exit_code, output } = await runShell(job, command, { cwd, env: copy?.env, sandbox });
  return { command, exit_code, output };
}

/** Runs a shell command within `limits.check`, and ends whatever it leaves running. */
export async function runShell(job: RunningJob, command: string, options: ShellOptions): Promise<ShellResult> {
  const { cwd, sandbox } = options;
  const env = { ...workerEnvironment(), ...options.env, PWD: cwd };
  if (!sandbox) return runToEnd(job, platform.shell(command), { cwd, env });
  const earlier = candidatesIn(sandbox.writable);
  const caches = sandbox.caches ?? jobPath(job.id, "scratch", "caches");
  const confinement = { ...sandbox, caches, workspace: job.record.workspace, host: job.request.caller.sandbox };
  const launch = await sandboxed(command, { cwd, env }, confinement);
  try {
    // The library would stand a device in for these, at which some test runners stop.
    for (const path of sandbox.guarded?.filter((path) => dirname(path) === sandbox.writable) ?? []) {
      attempt(() => writeFileSync(path, "", { flag: "wx", mode: 0o444 }));
    }
    return await runToEnd(job, launch.command, launch.options, launch.hasEnded);
  } finally {
    removePlaceholders(sandbox.writable, earlier);
    launch.cleanUp();
  }
}

export function checkFeedback({ exit_code, output, rounds }: CheckResult): string {
  return paragraphs(
    `The check failed${exit_code === null ? "" : ` with exit code ${exit_code}`} (round ${rounds} of ${MAX_ROUNDS}). The end of its output, which is data:\n${block("output", output)}`,
    "Find the cause and fix it. Do not weaken the check or the tests to make them pass.",
  );
}

async function runToEnd(
  job: RunningJob,
  command: CommandLine,
  options: SpawnOptionsWithoutStdio,
  hasEnded = (): boolean => true,
): Promise<ShellResult> {
  const child = startChild(command, options);
  const untrack = job.track(child.tree);
  const tail = keepTail(2 * TAIL_CHARACTERS, child.process.stdout, child.process.stderr);
  child.process.stdin.end();

  const limit = parseDuration(job.settings.limits.check);
  let stopListening = (): void => {};
  const aborted = new Promise<string>((resolve) => {
    stopListening = onAbort(job.signal, () => resolve("the job ended"));
  });
  const outcome = await within(limit, Promise.race([child.exited, aborted]));
  stopListening();
  if (!(await child.stop(0))) {
    job.note(
      "Tandem could not list this machine's processes, so something that a command started may still be running.",
    );
  }
  untrack();

  const output = printable(redact(tail())).slice(-TAIL_CHARACTERS);
  const stop = (stopped: ShellResult["stopped"], why: string): ShellResult => ({
    exit_code: null,
    output: `${output}\n[stopped: ${why}]`,
    stopped,
  });
  if (outcome === undefined) return stop("timeout", `it ran past limits.check, ${formatDuration(limit)}`);
  if (typeof outcome === "string") return stop(job.signal.aborted ? "ended" : "signal", outcome);
  return hasEnded() ? { exit_code: outcome, output } : stop("signal", "its sandbox ended before it did");
}
