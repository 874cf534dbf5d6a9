import { removeCopy } from "../../changes/copies/copy-files.ts";
import type { Finding } from "../../contract/review.ts";
import { readProof, writeProof } from "../../jobs/proof-record.ts";
import { requireSandbox } from "../../sandbox/sandbox.ts";
import type { WorkerChoice } from "../../supervision/worker-run.ts";
import { type Failure, failureOf, refusal } from "../../system/errors.ts";
import { jobPath } from "../../system/files/paths.ts";
import { count } from "../../system/text/format.ts";
import type { AdmittedRequest } from "../admission.ts";
import { mayUse } from "../host-rights.ts";
import { scrub } from "../review/grounding.ts";
import { type Proving, proveFinding, withoutEvidence } from "./prover.ts";

/** Throws, before any worker's turn is spent, unless proofs can be made and run. */
export async function requireProvers({ choices, request }: AdmittedRequest, isSomeoneElses: boolean): Promise<void> {
  const { worker } = choices[0] as WorkerChoice;
  if (!mayUse(worker, "write", request.caller) || (isSomeoneElses && worker.unconfined)) {
    const whose = isSomeoneElses ? "on a pull request's code" : "for a sandboxed host";
    throw refusal(
      `Tandem cannot confine ${worker.name}, so it cannot be a prover ${whose}. Choose another worker with --with.`,
    );
  }
  await requireSandbox();
}

/**
 * Tries to prove the findings, side by side and most severe first, and stores each proof as it comes: in this job and in
 * the `earlier` jobs that hold these findings. Returns the failures of provers that gave no answer.
 */
export async function proveFindings(proving: Proving, findings: Finding[], earlier: string[] = []): Promise<Failure[]> {
  const { job, admitted } = proving;
  const { proofs: most, workers } = admitted.settings.limits;
  const [queue, untried] = [findings.slice(0, most), findings.slice(most).map(({ id }) => id)];
  if (untried.length > 0) {
    job.note(
      `${count(untried.length, "finding")} got no proof, as limits.proofs is ${most}. For those: \`tandem prove ${job.id} ${untried.join(" ")}\``,
    );
  }

  const failures: Failure[] = [];
  async function prove(finding: Finding): Promise<void> {
    const folder = `${job.id}/scratch/proof-${finding.id}`;
    const record = await proveFinding(proving, finding, folder).catch((error) => {
      if (job.signal.aborted) return undefined;
      failures.push(failureOf(error));
      return withoutEvidence("inconclusive", `The prover gave no answer. ${scrub(failureOf(error).message)}`);
    });
    for (const id of [job.id, ...earlier]) {
      // A second try that comes to less does not take a proof away.
      const isWorse = record?.proof.status !== "proved" && readProof(id, finding.id)?.proof.status === "proved";
      if (record && !isWorse) writeProof(id, finding.id, record, folder);
    }
    await removeCopy(jobPath(folder)).catch(() => {});
  }
  // A copy is made only when a worker is about to be free for it.
  await Promise.all(
    Array.from({ length: workers }, async () => {
      for (let next = queue.shift(); next && !job.signal.aborted; next = queue.shift()) await prove(next);
    }),
  );
  job.signal.throwIfAborted();
  return failures;
}
