import { readChanges, stateOf } from "../changes/change-record.ts";
import type { JobResult } from "../contract/job.ts";
import { attempt } from "../system/errors.ts";
import { jobPath } from "../system/files/paths.ts";
import { readRecord } from "../system/files/storage.ts";
import type { JobRecord } from "./job-record.ts";
import { completeReview } from "./review-result.ts";

/** A completed job's result from its own folder alone. For a long list, `viewOf` reads too much: patches, and every reviewed file. */
export function storedResultOf({ id, state }: JobRecord): JobResult | null {
  const read = (): JobResult | undefined => {
    const result = readRecord<{ result: JobResult }>(jobPath(id, "result.json"))?.result;
    if (result && "verdict" in result) return completeReview(id, result);
    const work = result && "changes" in result && readChanges(id);
    return work ? { ...result, changes: work.changes, work: stateOf(work), unwatched: work.unwatched } : result;
  };
  return (state === "completed" && attempt(read)) || null;
}
