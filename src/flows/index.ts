import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { JobKind } from "../contract/job.ts";
import type { Request } from "../contract/request.ts";
import { loadSettings } from "../contract/settings.ts";
import { remove } from "../system/files/storage.ts";
import { admit, summaryOf } from "./admission.ts";
import type { Flow, Preview } from "./flow.ts";

const review = async (): Promise<Flow> => (await import("./review/plan.ts")).planReview;
const task = async (): Promise<Flow> => (await import("./task/task.ts")).planTask;

/** Loaded on demand, so that no job's start pays for the other kinds. */
export const FLOWS: Record<JobKind, () => Promise<Flow>> = {
  review,
  "adversarial-review": review,
  rescue: task,
  ask: task,
  prove: async () => (await import("./proofs/prove.ts")).planProve,
  fix: async () => (await import("./fix/fix.ts")).planFix,
  batch: async () => (await import("./batch/batch.ts")).planBatch,
  transfer: async () => (await import("./transfer/transfer.ts")).planTransfer,
};

export async function previewOf(request: Request): Promise<Preview> {
  const admitted = await admit(request, loadSettings());
  const scratch = mkdtempSync(join(tmpdir(), "tandem-"));
  const actions = [() => remove(scratch)];
  try {
    const flow = await FLOWS[request.kind]();
    const { preview, amends } = await flow(admitted, {
      scratch,
      atEnd: (action) => actions.unshift(action),
    });
    const { worker, model, access } = summaryOf({ ...admitted, ...amends });
    return {
      dry_run: true,
      kind: request.kind,
      worker,
      model,
      access,
      agent: request.kind === "batch" ? null : admitted.agent.name,
      ...preview,
    };
  } finally {
    for (const action of actions) action();
  }
}
