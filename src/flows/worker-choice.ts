import type { FoundAgent } from "../agents/catalog.ts";
import { workingRuns } from "../contract/job.ts";
import type { Request } from "../contract/request.ts";
import type { Settings } from "../contract/settings.ts";
import type { JobRecord } from "../jobs/job-record.ts";
import type { WorkerChoice } from "../supervision/worker-run.ts";
import { usage } from "../system/errors.ts";
import { defaultWorker, workerNamed } from "../workers/registry.ts";

/** The workers for a request: those of `--with`, else the one being continued, else the agent's choice, else the default. */
export function chooseWorkers(
  { input, caller }: Request,
  settings: Settings,
  agent: FoundAgent,
  earlier?: JobRecord,
): WorkerChoice[] {
  const given = input.with
    ?.split(",")
    .map((name) => name.trim())
    .filter(Boolean);
  const earlierRun = workingRuns(earlier?.runs ?? []).at(-1);
  const names = [
    ...new Set(
      given?.length ? given : [earlierRun?.worker ?? agent.worker ?? defaultWorker(caller.host, settings).name],
    ),
  ];

  return names.map((name) => {
    const worker = workerNamed(name, settings);
    if (worker.unconfined && agent.source === "repository" && name === agent.worker && !given && !earlierRun) {
      throw usage(
        `The repository's agent ${agent.name} asks for ${name}, which Tandem cannot confine. If you want that, say --with ${name}.`,
      );
    }
    const suggested = agent.writtenFor === name ? agent : undefined;
    const configured = settings.workers[name];
    return {
      worker,
      model: valueFor(name, names, input.model, "--model") ?? suggested?.model ?? configured?.model,
      effort: valueFor(name, names, input.effort) ?? suggested?.effort ?? configured?.effort,
    };
  });
}

/** A worker with nothing but its own settings. */
export function configuredWorker(name: string, settings: Settings): WorkerChoice {
  const { model, effort } = settings.workers[name] ?? {};
  return { worker: workerNamed(name, settings), model, effort };
}

export function fallbackFor(choice: WorkerChoice, settings: Settings): WorkerChoice | undefined {
  const { worker = choice.worker.name, model } = settings.fallback ?? {};
  if (worker !== choice.worker.name) return { ...configuredWorker(worker, settings), ...(model && { model }) };
  return model && model !== choice.model ? { ...choice, model } : undefined;
}

/** Reads `VALUE` or `codex=VALUE,claude=VALUE`. `exclusive` names a flag whose plain value cannot suit several workers. */
function valueFor(name: string, names: string[], text?: string, exclusive?: string): string | undefined {
  const pairs = text?.split(",").map((pair) => /^\s*([\w.-]+)=(.+)$/.exec(pair));
  if (!pairs?.every((pair) => pair !== null)) {
    if (text && exclusive && names.length > 1) {
      throw usage(`With several workers, say whose it is: ${exclusive} ${names[0]}=${text}`);
    }
    return text;
  }
  const stray = pairs.find((pair) => !names.includes(pair[1] as string));
  if (stray) throw usage(`"${stray[0]}" is for a worker that is not in this job (${names.join(", ")}).`);
  return pairs.find((pair) => pair[1] === name)?.[2];
}
