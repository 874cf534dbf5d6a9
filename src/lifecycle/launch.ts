import { existsSync } from "node:fs";
import type { Request } from "../contract/request.ts";
import type { Repository } from "../git/repository.ts";
import { type JobRecord, readJob } from "../jobs/job-record.ts";
import { requestCancel } from "../jobs/messages.ts";
import { attempt, type Failure, TandemError } from "../system/errors.ts";
import { jobPath } from "../system/files/paths.ts";
import { randomId } from "../system/ids.ts";
import { startSupervisor } from "../system/loading/runtime.ts";
import { detachFrom } from "../system/loading/supervisor-process.ts";
import { keepTail, onLines } from "../system/processes/streams.ts";
import { oneLine } from "../system/text/format.ts";
import { onAbort } from "../system/time.ts";
import { recoverIfCrashed } from "./recovery.ts";

/** The first line that a supervisor reads on its standard input. The second is the outcome of the caller's head start. */
export interface Order {
  id: string;
  request: Request;
  /** Set when the caller has seen that this working tree has something to review. */
  changed?: Repository;
}

export interface LaunchOptions {
  id?: string;
  /** Cancels the job, until `launch` returns. */
  signal?: AbortSignal;
  onProgress?(text: string): void;
  /**
   * Work for the caller to do while Node starts. If it fails, the supervisor does it again and reports why.
   * `onChanged` sends the order ahead of its outcome.
   */
  headStart?(id: string, onChanged: (repository: Repository) => void): Promise<unknown>;
}

/** What it writes back, a line each. */
export type Reply = { progress: string } | { ready: true } | { rejected: Failure };

/** The supervisor's side of `launch`. Either is undefined if the caller ends without having sent it. */
export function readOrder<HeadStart>(): {
  order: Promise<Order | undefined>;
  headStart: Promise<HeadStart | undefined>;
} {
  const readers: ((line?: string) => void)[] = [];
  const next = <T>(): Promise<T | undefined> =>
    new Promise((resolve) => readers.push((line = "") => resolve(attempt(() => JSON.parse(line)))));
  onLines(process.stdin, (line) => readers.shift()?.(line));
  for (const event of ["end", "error"]) process.stdin.on(event, () => readers.map((read) => read()));
  return { order: next(), headStart: next() };
}

export function newJobId(kind: string): string {
  const id = `${kind}-${randomId(6)}`;
  return existsSync(jobPath(id)) ? newJobId(kind) : id;
}

/** Starts a job's supervisor, and returns once that has accepted the request and taken its snapshot. */
export async function launch(
  request: Request,
  { id = newJobId(request.kind), signal, onProgress, headStart }: LaunchOptions = {},
): Promise<JobRecord> {
  const child = startSupervisor();
  const stderr = keepTail(1000, child.stderr);
  const stopListening = onAbort(signal, () => attempt(() => requestCancel(id)));
  let isSent = false;
  const order = (changed?: Repository): void => {
    if (!isSent) child.stdin.write(`${JSON.stringify({ id, request, changed } satisfies Order)}\n`);
    isSent = true;
  };
  const finish = (done?: unknown): void => {
    order();
    child.stdin.end(JSON.stringify(done));
  };
  if (headStart) headStart(id, order).then(finish, () => finish());
  else finish();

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
  stopListening();
  detachFrom(child);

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
