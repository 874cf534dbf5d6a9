import { tmpdir } from "node:os";
import { runProgram } from "../system/processes/programs.ts";
import type { Worker } from "./worker.ts";
import { locate, workerEnvironment } from "./worker-process.ts";

/** Starts the worker's program to ask it, so this is for `setup` and for runs that have failed. */
export async function versionOf(worker: Worker): Promise<string | null> {
  const command = locate(worker);
  // A program of the user's own might take any argument as a cue to start work.
  if (!command || worker.unconfined) return null;
  const env = { ...workerEnvironment(), ...worker.env };
  const { stdout } = await runProgram([...command, "--version"], { cwd: tmpdir(), env, timeout: 25_000 });
  return /\d+\.\d+\S*/.exec(stdout.toString())?.[0] ?? null;
}

/** Words that follow the worker's name, if this version is older than Tandem supports. */
export function whyTooOld({ oldest }: Worker, version: string | null): string | undefined {
  // A build from source calls itself 0.0.0.
  if (!oldest || !version || version.startsWith("0.0.0")) return undefined;
  const isOlder = version.localeCompare(oldest, "en", { numeric: true }) < 0;
  return isOlder ? `${version} is too old, and Tandem needs ${oldest} or later` : undefined;
}
