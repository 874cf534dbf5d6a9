import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { JobKind } from "../contract/job.ts";
import type { Request } from "../contract/request.ts";
import { loadSettings } from "../contract/settings.ts";
import { remove } from "../system/files/storage.ts";
import { admit, summaryOf } from "./admission.ts";
import { planBatch } from "./batch/batch.ts";
import { planFix } from "./fix/fix.ts";
import type { Flow, Preview } from "./flow.ts";
import { planProve } from "./proofs/prove.ts";
import { planReview } from "./review/plan.ts";
import { planTask } from "./task/task.ts";
import { planTransfer } from "./transfer/transfer.ts";

export const FLOWS: Record<JobKind, Flow> = {
  review: planReview,
  "adversarial-review": planReview,
  rescue: planTask,
  ask: planTask,
  prove: planProve,
  fix: planFix,
  batch: planBatch,
  transfer: planTransfer,
};

export async function previewOf(request: Request): Promise<Preview> {
  const admitted = await admit(request, loadSettings());
  const scratch = mkdtempSync(join(tmpdir(), "tandem-"));
  const actions = [() => remove(scratch)];
  try {
    const { preview, amends } = await FLOWS[request.kind](admitted, {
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
