import { statSync } from "node:fs";
import { readChanges, stateOf } from "../changes/change-record.ts";
import { isFinal } from "../contract/job.ts";
import { attempt } from "../system/errors.ts";
import { isWithin, jobPath, statePath } from "../system/files/paths.ts";
import { listFolder, remove, writeAtomic } from "../system/files/storage.ts";
import { isUnread, type JobRecord, readJob } from "./job-record.ts";
import { owedNotices } from "./notices.ts";

const INTERVAL_MS = 3_600_000;

/** Removes what is older than `keepMs` and of no more use. Looks at most once an hour. */
export function prune(keepMs: number): void {
  const ageOf = (path: string): number => Date.now() - (attempt(() => statSync(path).mtimeMs) ?? 0);
  if (ageOf(statePath("pruned")) < Math.min(INTERVAL_MS, keepMs)) return;
  writeAtomic(statePath("pruned"), "");

  const ids = listFolder(statePath("jobs"));
  const spent = new Set(
    ids.filter((id) => {
      const record = readJob(id);
      // A folder without a record is a job that was killed in its first moment, or is in it now.
      if (!record) return ageOf(jobPath(id)) > INTERVAL_MS;
      return Date.now() - Date.parse(record.ended_at ?? "") > keepMs && attempt(() => isSpent(record));
    }),
  );
  // A job that stays may be undone and applied again, with those that it builds on.
  const needed =
    spent.size > 0
      ? ids.filter((id) => !spent.has(id)).flatMap((id) => attempt(() => readChanges(id)?.needs) ?? [])
      : [];
  for (const id of spent) if (!needed.includes(id)) attempt(() => remove(jobPath(id)));
  for (const folder of ["sessions", "hosts", "runtime", "queues", "caches"]) {
    for (const name of listFolder(statePath(folder))) {
      const path = statePath(folder, name);
      const isInUse =
        isWithin(path, process.argv[1] as string) || (folder === "sessions" && owedNotices(name).length > 0);
      if (!isInUse && ageOf(path) > Math.max(keepMs, 30 * 24 * INTERVAL_MS)) attempt(() => remove(path));
    }
  }
}

function isSpent(record: JobRecord): boolean {
  const work = readChanges(record.id);
  const parent = record.parent ? readJob(record.parent) : undefined;
  const holdsWork = work
    ? stateOf(work) !== "applied" || work.isPartlyUndone
    : listFolder(jobPath(record.id)).includes("before.json");
  return !isUnread(record) && !holdsWork && (!parent || (isFinal(parent.state) && !isUnread(parent)));
}
