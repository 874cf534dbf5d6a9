import type { CommandName } from "../contract/commands.ts";
import { exitCodeOf, failureOf } from "../system/errors.ts";
import { oneLine } from "../system/text/format.ts";
import type { Call, Handler, Outcome } from "./call.ts";

const start = async (): Promise<Handler> => (await import("./start.ts")).start;

/** Loaded on demand, so that a quick command does not pay for the others. */
const HANDLERS: Record<CommandName, () => Promise<Handler>> = {
  review: start,
  "adversarial-review": start,
  prove: start,
  fix: start,
  rescue: start,
  ask: start,
  batch: start,
  transfer: start,
  status: async () => (await import("./status.ts")).status,
  result: async () => (await import("./results.ts")).result,
  wait: async () => (await import("./results.ts")).wait,
  log: async () => (await import("./log.ts")).log,
  cancel: async () => (await import("./control.ts")).cancel,
  send: async () => (await import("./control.ts")).send,
  approve: async () => (await import("./control.ts")).approve,
  apply: async () => (await import("./apply-undo.ts")).apply,
  undo: async () => (await import("./apply-undo.ts")).undo,
  diff: async () => (await import("./diff.ts")).diff,
  discard: async () => (await import("./discard.ts")).discard,
  post: async () => (await import("./post.ts")).post,
  dismiss: async () => (await import("./dismiss.ts")).dismissFinding,
  agents: async () => (await import("./agents.ts")).agents,
  setup: async () => (await import("./setup.ts")).setup,
};

export async function runCommand(call: Call): Promise<Outcome> {
  return (await HANDLERS[call.name]())(call);
}

/** Any error as one line and an exit code, with no stack trace. */
export function outcomeOfError(error: unknown): Outcome {
  const failure = failureOf(error);
  return { text: oneLine(failure.message), json: { error: failure }, code: exitCodeOf(failure), isError: true };
}
