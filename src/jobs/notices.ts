import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { attempt } from "../system/errors.ts";
import { sessionPath } from "../system/files/paths.ts";
import { listFolder, makeFolder } from "../system/files/storage.ts";
import type { JobRecord } from "./job-record.ts";
import { claim } from "./messages.ts";

// A conversation that is owed a notice has a file for the job. Whoever deletes it delivers the notice, so it comes once.

export function oweNotice({ id, session }: JobRecord): void {
  if (session) attempt(() => writeFileSync(join(makeFolder(sessionPath(session, "notices")), id), "", { mode: 0o600 }));
}

export function owedNotices(session: string): string[] {
  return listFolder(sessionPath(session, "notices"));
}

export function claimNotice({ id, session }: Pick<JobRecord, "id" | "session">): boolean {
  return session !== null && claim(sessionPath(session, "notices", id));
}

/** A notice may arrive as a user message, so it is a fixed sentence: nothing in it comes from a worker. */
export function noticeFor({ id, state }: JobRecord): string {
  const news = state === "waiting" ? "is waiting for an answer" : "has ended";
  return `Tandem job ${id} ${news}. Call Tandem's result tool with this id, and show the user what it returns.`;
}
