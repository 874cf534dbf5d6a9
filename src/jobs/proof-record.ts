import { cpSync, existsSync } from "node:fs";
import type { Step } from "../changes/change-record.ts";
import type { Proof } from "../contract/review.ts";
import { attempt } from "../system/errors.ts";
import { jobPath } from "../system/files/paths.ts";
import { readRecord, writeRecord } from "../system/files/storage.ts";

/** A proof with the very bytes of its test and its fix, which `fix` merges in. */
export interface ProofRecord {
  proof: Proof;
  test: Step[];
  fix: Step[];
}

/** Where a finding's proof is kept below its job. Like a job's own folder, it has the `blobs` of its steps. */
export function proofFolder(job: string, finding: string): string {
  return `${job}/proofs/${finding}`;
}

export function readProof(job: string, finding: string): ProofRecord | undefined {
  return attempt(() => readRecord<ProofRecord>(jobPath(proofFolder(job, finding), "proof.json")));
}

/** `source` is the folder whose `blobs` the record's steps name. */
export function writeProof(job: string, finding: string, record: ProofRecord, source: string): void {
  const folder = proofFolder(job, finding);
  if (existsSync(jobPath(source, "blobs"))) {
    cpSync(jobPath(source, "blobs"), jobPath(folder, "blobs"), { recursive: true, force: false });
  }
  writeRecord(jobPath(folder, "proof.json"), record, { durable: true });
}
