import { existsSync } from "node:fs";
import type { Request } from "../contract/request.ts";
import { type JobRecord, readJob } from "../jobs/job-record.ts";
import { attempt, type Failure, TandemError } from "../system/errors.ts";
import { jobPath, statePath } from "../system/files/paths.ts";
import { makeFolder } from "../system/files/storage.ts";
import { randomId } from "../system/ids.ts";
import { installedEntry, runtimeCopy } from "../system/loading/runtime.ts";
import { startProgram } from "../system/processes/programs.ts";
import { keepTail, onLines } from "../system/processes/streams.ts";
import { oneLine } from "../system/text/format.ts";
import { recoverIfCrashed } from "./recovery.ts";

/** What a supervisor reads on its standard input. */
export interface Order<HeadStart = unknown> {
  id: string;
  request: Request;
  headStart?: HeadStart;
}

export interface LaunchOptions {
  id?: string;
  onProgress?(text: string): void;
  /** Work for the caller to do while Node starts. If it fails, the supervisor does it again and reports why. */
  headStart?(id: string): Promise<unknown>;
}

/** What it writes back, a line each. */
export type Reply = { progress: string } | { ready: true } | { rejected: Failure };

export function newJobId(kind: string): string {
  const id = `${kind}-${randomId(6)}`;
  return existsSync(jobPath(id)) ? newJobId(kind) : id;
}

/** Starts a job's supervisor, and returns once that has accepted the request and taken its snapshot. */
export async function launch(
  request: Request,
  { id = newJobId(request.kind), onProgress, headStart }: LaunchOptions = {},
): Promise<JobRecord> {
  const env = { ...process.env, TANDEM_ENTRY: installedEntry(), TANDEM_HOME: statePath() };
  const child = startProgram([process.execPath, runtimeCopy(), "supervise"], {
    cwd: makeFolder(statePath()),
    env,
    detached: true,
  });
  const stderr = keepTail(1000, child.stderr);
  const send = (done?: unknown): void =>
    void child.stdin.end(JSON.stringify({ id, request, headStart: done } satisfies Order));
  if (headStart) headStart(id).then(send, () => send());
  else send();

  const rejected = await new Promise<Failure | undefined>((resolve) => {
    child.on("error", (error) =>
      resolve({ kind: "crashed", message: `The job's supervisor could not start: ${error.message}` }),
    );
    child.on("close", () => resolve(undefined));
    onLines(child.stdout, (line) => {
      const reply = attempt(() => JSON.parse(line) as Reply);
      if (reply && "progress" in reply) onProgress?.(reply.progress);
      else if (reply) resolve("rejected" in reply ? reply.rejected : undefined);
    });
  });
  for (const stream of [child.stdout, child.stderr]) stream.destroy();
  child.unref();

  if (rejected) throw new TandemError(rejected.kind, rejected.message);
  const record = await recoverIfCrashed(readJob(id));
  if (!record) {
    throw new TandemError(
      "crashed",
      `The job's supervisor ended before the job began. ${oneLine(stderr(), 300)}`.trim(),
    );
  }
  return record;
}
