import { existsSync } from "node:fs";
import type { Request } from "../contract/request.ts";
import { attempt, type Failure, TandemError } from "../system/errors.ts";
import { makeFolder } from "../system/files.ts";
import { randomId } from "../system/ids.ts";
import { keepTail, onLines } from "../system/lines.ts";
import { jobPath, statePath } from "../system/paths.ts";
import { startProgram } from "../system/programs.ts";
import { installedEntry, runtimeCopy } from "../system/runtime.ts";
import { oneLine } from "../system/text.ts";
import type { JobRecord } from "./record.ts";
import { currentJob } from "./store.ts";

/** What a supervisor reads on its standard input. */
export interface Order {
  id: string;
  request: Request;
}

/** What it writes back, a line each. */
export type Reply = { progress: string } | { ready: true } | { rejected: Failure };

/** A small young generation keeps a supervisor's memory flat however much its worker prints. */
const NODE_FLAGS = ["--max-semi-space-size=1"];

export function newJobId(kind: string): string {
  const id = `${kind}-${randomId(6)}`;
  return existsSync(jobPath(id)) ? newJobId(kind) : id;
}

/** Starts a job's supervisor, and returns once that has accepted the request and taken its snapshot. */
export async function launch(
  request: Request,
  onProgress?: (text: string) => void,
  id = newJobId(request.kind),
): Promise<JobRecord> {
  const env = { ...process.env, TANDEM_ENTRY: installedEntry(), TANDEM_HOME: statePath() };
  const child = startProgram([process.execPath, ...NODE_FLAGS, runtimeCopy(), "supervise"], {
    cwd: makeFolder(statePath()),
    env,
    detached: true,
  });
  const stderr = keepTail(1000, child.stderr);
  child.stdin.end(JSON.stringify({ id, request } satisfies Order));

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
  const record = await currentJob(id);
  if (!record)
    throw new TandemError(
      "crashed",
      `The job's supervisor ended before the job began. ${oneLine(stderr(), 300)}`.trim(),
    );
  return record;
}
