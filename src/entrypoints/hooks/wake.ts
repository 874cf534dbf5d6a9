import { needsCaller } from "../../contract/job.ts";
import { readJob } from "../../jobs/job-record.ts";
import { claimNotice, noticeFor, owedNotices } from "../../jobs/notices.ts";
import { recoverIfCrashed } from "../../lifecycle/recovery.ts";
import { sessionPath } from "../../system/files/paths.ts";
import { identify, mayBeAlive } from "../../system/processes/identity.ts";
import { enterQueue } from "../../system/processes/lock-queue.ts";
import { sleep } from "../../system/time.ts";
import { sessionOfParent } from "../host-session.ts";

const POLL_MS = 500;

/** Claims the notices of the conversation's jobs that have ended or are waiting. */
export async function dueNotices(session: string): Promise<string[]> {
  const notices: string[] = [];
  for (const id of owedNotices(session)) {
    const record = await recoverIfCrashed(readJob(id));
    if (record && !needsCaller(record)) continue;
    if (claimNotice({ id, session }) && record) notices.push(noticeFor(record));
  }
  return notices;
}

/** Claude Code runs this in the background after a turn, and wakes the conversation if it exits with 2. */
export async function wakeOnNotice(session: string): Promise<undefined> {
  // `claude -p` has nobody to wake, and would not exit until this did.
  if (process.env.CLAUDE_CODE_ENTRYPOINT?.startsWith("sdk")) return;
  // Every turn starts one of these, and one is enough.
  const crowded = new AbortController();
  const leave = await enterQueue(sessionPath(session, "wakers"), {
    limit: 1,
    signal: crowded.signal,
    onWait: () => crowded.abort(),
  }).catch(() => undefined);
  const host = identify(process.ppid);
  const isListening = (): boolean => mayBeAlive(host) && (sessionOfParent() ?? session) === session;

  while (leave && owedNotices(session).length > 0 && isListening()) {
    const notices = await dueNotices(session);
    if (notices.length > 0) {
      process.stderr.write(`${notices.join("\n")}\n`);
      process.exitCode = 2;
      break;
    }
    await sleep(POLL_MS);
  }
  leave?.();
}
