import { existsSync } from "node:fs";
import { join } from "node:path";
import { folderOf } from "../flows/request.ts";
import type { JobRecord } from "../jobs/job-record.ts";
import { findJob, latestJob, listJobs } from "../jobs/lookup.ts";
import { recoverIfCrashed } from "../lifecycle/recovery.ts";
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
