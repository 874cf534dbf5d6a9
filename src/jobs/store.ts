import { isFinal } from "../contract/job.ts";
import { usage } from "../system/errors.ts";
import { listFolder } from "../system/files.ts";
import { seemsAlive } from "../system/identity.ts";
import { jobPath, statePath } from "../system/paths.ts";
import { type JobRecord, readJob } from "./record.ts";

/** The job as it truly stands: one whose supervisor has died is wound up here, by whoever reads it next. */
export async function currentJob(id: string): Promise<JobRecord | undefined> {
  const record = readJob(id);
  return record && isAbandoned(record) ? (await import("./reap.ts")).reap(id) : record;
}

/** Every job, newest first. There is no index that could be lost: the folders are the list. */
export async function allJobs(): Promise<JobRecord[]> {
  const stored = listFolder(statePath("jobs")).flatMap((id) => readJob(id) ?? []);
  const records = await Promise.all(
    stored.map(async (record) => (isAbandoned(record) && (await currentJob(record.id))) || record),
  );
  return records.sort((a, b) => (a.created_at < b.created_at ? 1 : -1));
}

/** Finds a job by its id, its label or a unique prefix. Of jobs with one label, the newest in the workspace wins. */
export async function findJob(name: string, workspace?: string): Promise<JobRecord> {
  const exact = /^[a-z-]+-\w+$/.test(name) && (await currentJob(name));
  if (exact) return exact;
  const jobs = await allJobs();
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

function isAbandoned(record: JobRecord): boolean {
  return !isFinal(record.state) && !seemsAlive(record.supervisor, jobPath(record.id, "job.json"));
}
