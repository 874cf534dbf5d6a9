import { messageOf, TandemError } from "../system/errors.ts";
import { realPath, statePath } from "../system/files/paths.ts";
import { findPrograms, runProgram } from "../system/processes/programs.ts";
import { redact } from "../system/text/secrets.ts";
import { after } from "../system/time.ts";
import type { Diagnosis, Worker } from "./worker.ts";
import { WorkerProcess } from "./worker-process.ts";

export interface Health {
  name: string;
  ready: boolean;
  path: string | null;
  version: string | null;
  /** Other installs, which the first on PATH hides. */
  others: string[];
  checks: Diagnosis[];
}

const PATIENCE_MS = 25_000;

export async function checkHealth(worker: Worker): Promise<Health> {
  const { name } = worker;
  const [path, ...later] = findPrograms(worker.command[0]);
  if (!path) {
    return {
      name,
      ready: false,
      path: null,
      version: null,
      others: [],
      checks: [{ topic: "program", ok: false, detail: "not installed", fix: worker.install }],
    };
  }

  const deadline = new AbortController();
  const stopTimer = after(PATIENCE_MS, () => deadline.abort(new TandemError("timeout", "it did not answer")));
  const session = new WorkerProcess(worker, { folder: statePath("scratch"), signal: deadline.signal });
  const { command, env, scratch } = session.context;
  const broken = (error: unknown): Diagnosis[] => [
    { topic: "program", ok: false, detail: redact(messageOf(error)), fix: worker.install },
  ];
  try {
    const [checks, printed] = await Promise.all([
      session.during(worker.inspect(session.context)).catch(broken),
      // A program of the user's own might take any argument as a cue to start work.
      worker.unconfined
        ? undefined
        : runProgram([...command, "--version"], { cwd: scratch, env, timeout: PATIENCE_MS }),
    ]);
    const version = /\d+\.\d+\S*/.exec(printed?.stdout.toString() ?? "")?.[0] ?? null;
    const ready = checks.every(({ ok, minor }) => ok || minor);
    return { name, ready, path, version, others: later.filter((other) => realPath(other) !== realPath(path)), checks };
  } finally {
    stopTimer();
    await session.close().ended;
  }
}
