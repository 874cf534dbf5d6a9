import type { Settings } from "../contract/settings.ts";
import { TandemError } from "../system/errors.ts";
import { WorkerFailure } from "../workers/failures.ts";
import { allWorkers } from "../workers/registry.ts";
import { versionOf, whyTooOld } from "../workers/version.ts";
import type { RunSpec, Worker } from "../workers/worker.ts";
import { locate } from "../workers/worker-process.ts";

/** Adds to a run's failure the next steps that depend on this machine: an update, a setting, or another worker. */
export async function withAdvice(error: unknown, worker: Worker, settings: Settings, spec: RunSpec): Promise<unknown> {
  if (!(error instanceof TandemError)) return error;
  if (worker.oldest && (error.kind === "worker" || error.kind === "sandbox")) {
    const tooOld = whyTooOld(worker, await versionOf(worker));
    if (tooOld) return new TandemError(error.kind, `${worker.title} ${tooOld}. ${worker.install} (${error.message})`);
  }
  if (!(error instanceof WorkerFailure)) return error;
  const adding = (advice: string): WorkerFailure =>
    new WorkerFailure(error.cause, `${error.summary} ${advice}`, error.detail);

  if (error.cause === "no_sandbox" && !spec.host?.sandbox) {
    return adding(
      `If this machine is itself a sandbox, as a container is, set workers.${worker.name}.sandbox to false.`,
    );
  }
  if (!["auth", "quota", "network"].includes(error.kind)) return error;
  const other = allWorkers(settings).find((each) => each.name !== worker.name && !each.unconfined && locate(each));
  return other ? adding(`Or use --with ${other.name}.`) : error;
}
