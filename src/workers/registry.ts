import type { Caller } from "../contract/request.ts";
import type { Settings } from "../contract/settings.ts";
import { usage } from "../system/errors.ts";
import { suggestion } from "../system/text/format.ts";
import { customAgent, gemini, opencode } from "./acp/agents.ts";
import { claude } from "./claude/index.ts";
import { codex } from "./codex/index.ts";
import { commandWorker } from "./command.ts";
import type { Worker } from "./worker.ts";
import { locate } from "./worker-process.ts";

/** The built-in workers, as the settings adjust them, and then the user's own. */
export function allWorkers(settings: Settings): Worker[] {
  const workers = new Map([codex, claude, gemini, opencode].map((worker) => [worker.name, worker]));
  for (const [name, { type, command, env, profile }] of Object.entries(settings.workers)) {
    const base =
      type && command ? (type === "acp" ? customAgent : commandWorker)(name, command) : (workers.get(name) as Worker);
    workers.set(name, { ...base, command: command ?? base.command, env, profile });
  }
  return [...workers.values()];
}

export function workerNamed(name: string, settings: Settings): Worker {
  const workers = allWorkers(settings);
  const names = workers.map((worker) => worker.name);
  const worker = workers[names.indexOf(name)];
  if (worker) return worker;
  throw usage(`Unknown worker "${name}".${suggestion(name, names) || ` The workers are ${names.join(", ")}.`}`);
}

/** The one that the user configured, else the other of Codex and Claude Code from the host, else whichever is installed. */
export function defaultWorker(host: string | null, settings: Settings): Worker {
  if (settings.default_worker) return workerNamed(settings.default_worker, settings);
  const workers = allWorkers(settings).sort((a, b) => rank(a, host) - rank(b, host));
  return workers.find(locate) ?? (workers[0] as Worker);
}

/** The setting would be a way round the sandbox of a host that has one. */
export function isUnsandboxed({ name }: Worker, settings: Settings, caller: Caller): boolean {
  return settings.workers[name]?.sandbox === false && !caller.sandbox;
}

function rank({ name }: Worker, host: string | null): number {
  if (name !== "codex" && name !== "claude") return 2;
  return name === host ? 1 : 0;
}
