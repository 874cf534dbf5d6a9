import { existsSync } from "node:fs";
import { join } from "node:path";
import { folderOf } from "../flows/request.ts";
import type { JobRecord } from "../jobs/job-record.ts";
import { findJob, latestJob, listJobs } from "../jobs/lookup.ts";
import { recoverIfCrashed } from "../lifecycle/recovery.ts";
import { usage } from "../system/errors.ts";
import { ancestry } from "../system/files/paths.ts";
import type { Call } from "./call.ts";

/** The workspace that a call is made in, found without starting git. */
export function workspaceOf({ input, caller }: Call): string {
  const cwd = folderOf(input, caller);
  return ancestry(cwd).find((folder) => existsSync(join(folder, ".git"))) ?? cwd;
}

export async function namedJob(call: Call, name = call.input.job): Promise<JobRecord> {
  return recoverIfCrashed(findJob(name as string, workspaceOf(call)));
}

/** The job that the call names, or else the workspace's latest that `fits`. */
export async function namedOrLatestJob(
  call: Call,
  fits: (record: JobRecord) => boolean,
  what: string,
): Promise<JobRecord> {
  if (call.input.job) return namedJob(call);
  // A crashed job may fit only once it has been recovered.
  await Promise.all(listJobs().map(recoverIfCrashed));
  return latestJob(workspaceOf(call), fits, what);
}

/** For a command where a wrong guess does harm: the job that the call names, or else the only one here that `fits`. */
export async function namedOrOnlyJob(
  call: Call,
  fits: (record: JobRecord) => boolean,
  what: string,
): Promise<JobRecord> {
  const latest = await namedOrLatestJob(call, fits, what);
  if (call.input.job) return latest;
  const ids = listJobs().flatMap((job) =>
    job.workspace === latest.workspace && !job.parent && fits(job) ? job.id : [],
  );
  if (ids.length <= 1) return latest;
  throw usage(`${ids.length} jobs fit: ${ids.join(", ")}. Name one: \`tandem ${call.name} JOB\``);
}

/** The job that the call names, or else this conversation's newest that `fits`, or else this workspace's. */
export async function namedOrOwnJob(
  call: Call,
  fits = (_: JobRecord): boolean => true,
  what = "jobs",
): Promise<JobRecord> {
  const { session } = call.caller;
  const isOwn = (record: JobRecord): boolean => record.session === session && !record.parent && fits(record);
  const own = session && !call.input.job && listJobs().find(isOwn);
  return own ? recoverIfCrashed(own) : namedOrLatestJob(call, fits, what);
}
