import type { Finding, Proof, ReviewResult } from "../contract/review.ts";
import { attempt } from "../system/errors.ts";
import { jobPath } from "../system/files/paths.ts";
import { readRecord } from "../system/files/storage.ts";

/** A stored review with the proofs that were made for it since, and with the fields that 0.1.0 did not store. */
export function completeReview(id: string, stored: ReviewResult): ReviewResult {
  const proofOf = (finding: Finding): Proof | null =>
    finding.proof ??
    attempt(() => readRecord<{ proof: Proof }>(jobPath(id, "proofs", finding.id, "proof.json"))?.proof) ??
    null;
  const { hidden = [], declined = [], commit = null, pull_request = null } = stored;
  return {
    ...stored,
    findings: stored.findings.map((finding) => ({ ...finding, proof: proofOf(finding) })),
    refuted: stored.refuted.map((finding) => ({ ...finding, proof: null })),
    hidden,
    declined,
    commit,
    pull_request,
  };
}
