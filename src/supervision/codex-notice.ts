import type { Settings } from "../contract/settings.ts";
import type { JobRecord } from "../jobs/job-record.ts";
import { claimNotice, noticeFor, owedNotices, oweNotice } from "../jobs/notices.ts";
import { statePath } from "../system/files/paths.ts";
import { runProgram } from "../system/processes/programs.ts";
import { sleep } from "../system/time.ts";
import { workerNamed } from "../workers/registry.ts";
import { locate } from "../workers/worker-process.ts";

/** Time for a conversation that is waiting for the job to read it, and so need no notice. */
const GRACE_MS = 500;

/** Wakes a Codex conversation. If that fails the notice stays owed, and a hook gives it at the next prompt. */
export async function tellCodex(record: JobRecord, settings: Settings): Promise<void> {
  const { id, host, session } = record;
  if (host !== "codex" || !session || !owedNotices(session).includes(id)) return;
  const message = noticeFor(record);
  const command = locate(workerNamed("codex", settings));
  await sleep(GRACE_MS);
  if (!command || !claimNotice(record)) return;
  const { code } = await runProgram([...command, "queue", "--thread", session, "--message", message], {
    cwd: statePath(),
    timeout: 15_000,
  });
  if (code !== 0) oweNotice(record);
}
