import type { JobRecord } from "../jobs/job-record.ts";
import { platform } from "../system/platform/index.ts";

/**
 * What to tell the caller of a job that goes on in the background, if it may not get to its end.
 * On Windows, Codex keeps each MCP server in a job object that it ends when it exits, and Node cannot start a process
 * outside one.
 */
export function lifetimeWarning({ host }: Pick<JobRecord, "host">): string | undefined {
  return host === "codex" && platform.name === "windows"
    ? "On Windows this job ends when Codex exits, so keep Codex open. A job that is started from a terminal has no such limit."
    : undefined;
}
