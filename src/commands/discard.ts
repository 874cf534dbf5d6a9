import { existsSync } from "node:fs";
import { join } from "node:path";
import { isInterrupted } from "../changes/apply-undo.ts";
import { readChanges, unapplied } from "../changes/change-record.ts";
import { isFinal } from "../contract/job.ts";
import { refuseInsideWorker, writeGuard } from "../flows/host-rights.ts";
import { listJobs } from "../jobs/lookup.ts";
import { fileName } from "../report/text.ts";
import { attempt, refusal } from "../system/errors.ts";
import { jobPath, statePath } from "../system/files/paths.ts";
import { makeFolder, remove, rename } from "../system/files/storage.ts";
import type { Call, Outcome } from "./call.ts";
import { namedJob } from "./job-lookup.ts";

/** Removes a job's folder, and those of a batch's tasks. */
export async function discard(call: Call): Promise<Outcome> {
  refuseInsideWorker();
  const { id, state, workspace, folder } = await namedJob(call);
  if (!isFinal(state)) throw refusal(`${id} has not ended. Stop it with \`tandem cancel ${id}\` first.`);
  if (folder) (await writeGuard(call.caller, workspace))([folder]);
  const work = attempt(() => readChanges(id));
  if (work && isInterrupted(work)) {
    throw refusal(
      `The changes of ${id} are half in your files. Run \`tandem apply ${id}\` or \`tandem undo ${id}\` first.`,
    );
  }

  const jobs = listJobs();
  const ids = [id, ...jobs.filter(({ parent }) => parent === id).map((job) => job.id)];
  const dropped = attempt(() => unapplied(ids)) ?? [];
  const user = jobs.find(
    (job) =>
      !ids.includes(job.id) &&
      (job.seeds?.some((seed) => ids.includes(seed)) || (!isFinal(job.state) && job.tasks.includes(id))),
  );
  if (user) throw refusal(`${user.id} builds on ${id}. Discard that job first.`);
  // What `undo --force` replaced is the user's own work, and outlives the job.
  const kept = ids
    .filter((each) => existsSync(jobPath(each, "replaced")))
    .map((each) => {
      const path = join(makeFolder(statePath("replaced")), each);
      rename(jobPath(each, "replaced"), path);
      return `Your own edits that \`undo --force\` replaced are in ${fileName(path)}`;
    });
  for (const each of ids) remove(jobPath(each));
  const effect =
    dropped.length > 0 ? ", with its changes that were not in your files" : ". Your files are as they were";
  return { text: [`Discarded ${id}${effect}.`, ...kept], json: { discarded: ids }, code: 0 };
}
