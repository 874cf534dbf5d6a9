import { isFinal } from "../contract/job.ts";
import { usage } from "../system/errors.ts";
import { jobPath, statePath } from "../system/files/paths.ts";
import { listFolder } from "../system/files/storage.ts";
import { mayBeAlive } from "../system/processes/identity.ts";
import { type JobRecord, readJob } from "./job-record.ts";

/** Every job as it is stored, newest first. There is no index that could be lost: the folders are the list. */
export function listJobs(): JobRecord[] {
  return listFolder(statePath("jobs"))
    .flatMap((id) => readJob(id) ?? [])
    .sort((a, b) => (a.created_at < b.created_at ? 1 : -1));
}

/** Finds a job by its id, its label or a unique prefix. Of jobs with one label, the newest in the workspace wins. */
export function findJob(name: string, workspace?: string): JobRecord {
  const exact = /^[a-z-]+-\w+$/.test(name) && readJob(name);
  if (exact) return exact;
  const jobs = listJobs();
  const labelled = jobs.filter(({ label }) => label === name);
  const matches = jobs.filter(({ id, kind }) => id.startsWith(name) || id.startsWith(`${kind}-${name}`));
  const found =
    labelled.find((job) => job.workspace === workspace) ??
    labelled[0] ??
    (matches.length === 1 ? matches[0] : undefined);
  if (found) return found;
  if (matches.length === 0) throw usage(`There is no job "${name}". \`tandem status --all\` lists them.`);
  throw usage(
    `"${name}" fits ${matches.length} jobs, such as ${matches
      .slice(0, 3)
      .map(({ id }) => id)
      .join(", ")}. Give more of the id.`,
  );
}

/** Whether a job that has not ended has lost its supervisor. */
export function isAbandoned(record: JobRecord): boolean {
  return !isFinal(record.state) && !mayBeAlive(record.supervisor, jobPath(record.id, "job.json"));
}

/** The workspace's newest job that a command can act on. `what` completes "This workspace has no …". */
export function latestJob(workspace: string, fits: (record: JobRecord) => boolean, what: string): JobRecord {
  const found = listJobs().find((record) => record.workspace === workspace && !record.parent && fits(record));
  if (!found) throw usage(`This workspace has no ${what}. \`tandem status --all\` lists the jobs of every workspace.`);
  return found;
}
