import { isFinal } from "../../contract/job.ts";
import type { Caller } from "../../contract/request.ts";
import { loadSettings } from "../../contract/settings.ts";
import { owedNotices } from "../../jobs/notices.ts";
import { watchJob } from "../../lifecycle/watch.ts";
import { jobPath } from "../../system/files/paths.ts";
import { mayBeAlive } from "../../system/processes/identity.ts";

const followed = new Set<string>();

/** A supervisor tells Codex of its job's end. One that is killed cannot, so the conversation's server does it instead. */
export function noticeCrashedJobs({ host, session }: Caller): void {
  if (host !== "codex" || !session) return;
  for (const id of owedNotices(session).filter((owed) => !followed.has(owed))) {
    followed.add(id);
    // If this fails, the notice stays owed, and a hook gives it at the next prompt.
    follow(id).catch(() => {});
  }
}

async function follow(id: string): Promise<void> {
  const record = await watchJob(id, { until: ({ state }) => isFinal(state) });
  if (mayBeAlive(record.supervisor, jobPath(id, "job.json"))) return;
  await (await import("../../supervision/codex-notice.ts")).tellCodex(record, loadSettings());
}
