import { messageOf, TandemError } from "../system/errors.ts";
import { realPath, statePath } from "../system/files/paths.ts";
import { findPrograms } from "../system/processes/programs.ts";
import { redact } from "../system/text/secrets.ts";
import { after } from "../system/time.ts";
import { versionOf, whyTooOld } from "./version.ts";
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

export async function checkHealth(worker: Worker, isUnsandboxed = false): Promise<Health> {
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
  const broken = (error: unknown): Diagnosis[] => [
    { topic: "program", ok: false, detail: redact(messageOf(error)), fix: worker.install },
  ];
  try {
    const [found, version] = await Promise.all([
      session.during(worker.inspect(session.context)).catch(broken),
      versionOf(worker),
    ]);
    const tooOld = whyTooOld(worker, version);
    const checks: Diagnosis[] = tooOld
      ? [{ topic: "program", ok: false, detail: tooOld, fix: worker.install }]
      : found.map((check) => (check.topic === "sandbox" ? withSetting(check, name, isUnsandboxed) : check));
    const ready = checks.every(({ ok, minor }) => ok || minor);
    return { name, ready, path, version, others: later.filter((other) => realPath(other) !== realPath(path)), checks };
  } finally {
    stopTimer();
    await session.close().ended;
  }
}

function withSetting(sandbox: Diagnosis, name: string, isUnsandboxed: boolean): Diagnosis {
  const setting = `workers.${name}.sandbox`;
  if (isUnsandboxed) return { topic: "sandbox", ok: true, detail: `off, because ${setting} is false` };
  if (sandbox.ok || sandbox.fix?.includes(setting)) return sandbox;
  return { ...sandbox, fix: `${sandbox.fix}, or in a container set ${setting} to false` };
}
