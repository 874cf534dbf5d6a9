import type { ReviewResult } from "../contract/review.ts";
import { readProof } from "./proof-record.ts";

/** A stored review with its proofs, which may have been made since, and with the fields that 0.1.0 did not store. */
export function completeReview(id: string, stored: ReviewResult): ReviewResult {
  const { hidden = [], declined = [], commit = null, pull_request = null } = stored;
  return {
    ...stored,
    findings: stored.findings.map((finding) => ({ ...finding, proof: readProof(id, finding.id)?.proof ?? null })),
    refuted: stored.refuted.map((finding) => ({ ...finding, proof: null })),
    hidden,
    declined,
    commit,
    pull_request,
  };
}
