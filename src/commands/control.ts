import { isFinal } from "../contract/job.ts";
import { loadSettings } from "../contract/settings.ts";
import { refuseInsideWorker, writeGuard } from "../flows/host-rights.ts";
import { promptOf } from "../flows/request.ts";
import type { JobRecord } from "../jobs/job-record.ts";
import { findJob } from "../jobs/lookup.ts";
import { type Message, post } from "../jobs/messages.ts";
import { oweNotice } from "../jobs/notices.ts";
import { viewOf } from "../jobs/view.ts";
import { cancelJob } from "../lifecycle/cancel.ts";
import { watchJob } from "../lifecycle/watch.ts";
import { holdsModelOutput, jobReport } from "../report/job.ts";
import { attempt, refusal, usage } from "../system/errors.ts";
import type { Call, Outcome } from "./call.ts";
import { backgrounded, foreground } from "./foreground.ts";
import { namedOrOnlyJob, namedOrOwnJob } from "./job-lookup.ts";
import { present } from "./show-job.ts";
import { start } from "./start.ts";

const DELIVERY_MS = 10_000;

export async function cancel(call: Call): Promise<Outcome> {
  const record = await cancelJob((await namedOrOnlyJob(call, ({ state }) => !isFinal(state), "job to cancel")).id);
  if (record.state === "cancelled") return { ...present(record, call), code: 0 };
  const job = viewOf(record);
  if (!isFinal(record.state)) {
    return {
      text: [`${job.id} could not be stopped from here.`, jobReport(job)],
      json: job,
      code: 3,
      fromWorker: holdsModelOutput(job),
    };
  }
  return {
    text: `${job.id} had already ${job.state}, so there was nothing to cancel. To see it: \`tandem result ${job.id}\``,
    json: job,
    code: 0,
  };
}

export async function send(call: Call): Promise<Outcome> {
  const text = promptOf(call.input, call.caller) as string;
  if (!call.input.job && /^\S+$/.test(text) && attempt(() => findJob(text))) {
    throw usage(`The text is missing, since "${text}" names a job. Usage: \`tandem send JOB TEXT\``);
  }
  const takesText = ({ kind, waiting }: JobRecord): boolean => ["rescue", "ask", "fix"].includes(kind) || !!waiting;
  const record = await namedOrOwnJob(call, takesText, "rescue or ask to send to");
  const { id, kind, waiting } = record;
  if (waiting?.kind === "approval") {
    throw refusal(`${id} is waiting for approval, not for text. Run \`tandem approve ${id}\`, or add --deny.`);
  }
  if (waiting) return answer(record, { type: "text", text, number: waiting.number }, call);

  if (!isFinal(record.state)) {
    if (kind !== "rescue" && kind !== "ask") {
      throw refusal(`${id} cannot be steered while it runs. Wait for it, then send again.`);
    }
    const after = await deliver(record, id, { type: "text", text }, call);
    if (after) return call.input.wait ? foreground(id, call) : { text: `Sent to ${id}.`, json: viewOf(after), code: 0 };
  }
  // Access is set afresh: what went on in a rescue may write in the workspace, and no more.
  const { background, json } = call.input;
  const name = (kind === "rescue" || kind === "fix") && record.access !== "read" ? "rescue" : "ask";
  return start({
    ...call,
    name,
    input: { from: id, prompt: text, cwd: record.folder, worktree: record.seeds !== null, background, json },
  });
}

export async function approve(call: Call): Promise<Outcome> {
  const asks = ({ waiting }: JobRecord): boolean => waiting?.kind === "approval";
  const record = await namedOrOnlyJob(call, asks, "job that is waiting for approval");
  if (record.waiting?.kind !== "approval") {
    throw refusal(
      `${record.id} is not waiting for approval: it is ${record.waiting ? "waiting for an answer" : record.state}.`,
    );
  }
  return answer(record, { type: "decision", allow: !call.input.deny, number: record.waiting.number }, call);
}

/** Settles what a job waits for, and then carries on as its caller was doing: in the foreground or the background. */
async function answer(record: JobRecord, message: Message, call: Call): Promise<Outcome> {
  const asked = record.waiting;
  if (!(await deliver(record, asked?.job as string, message, call))) {
    throw refusal(`${record.id} stopped waiting before the answer reached it.`);
  }
  const resumed = await watchJob(record.id, {
    until: ({ waiting }) => waiting?.job !== asked?.job || waiting?.number !== asked?.number,
    timeoutMs: DELIVERY_MS,
  });
  if (resumed.waiting || call.input.wait || !(call.input.background || record.background)) {
    return foreground(record.id, call);
  }
  if (!record.background && loadSettings().notices) oweNotice(resumed);
  return backgrounded(resumed, "has its answer, and goes on", call);
}

/** Returns the job once it has taken the message, or nothing if it ended without. */
async function deliver(
  record: JobRecord,
  recipient: string,
  message: Message,
  { caller }: Call,
): Promise<JobRecord | undefined> {
  refuseInsideWorker();
  // To steer a job that writes is to write.
  if (record.access !== "read") (await writeGuard(caller, record.workspace))([record.folder]);
  if (record.access === "full" && caller.host && (record.host === null || caller.sandbox)) {
    throw refusal(`${record.id} has full access, so this host cannot steer it. Run this in a terminal.`);
  }

  const sent = post(recipient, message);
  const after = await watchJob(recipient, {
    until: ({ state }) => isFinal(state) || !sent.isPending(),
    timeoutMs: DELIVERY_MS,
  });
  if (!sent.withdraw()) return after;
  if (!isFinal(after.state)) throw refusal(`${recipient} did not take the message. Try again.`);
  return undefined;
}
