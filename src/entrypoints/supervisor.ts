import { hasFindings } from "../contract/job.ts";
import { loadSettings } from "../contract/settings.ts";
import { admit, summaryOf } from "../flows/admission.ts";
import type { Plan } from "../flows/flow.ts";
import { FLOWS } from "../flows/index.ts";
import type { Captured } from "../flows/review/change.ts";
import { startReviewerEarly } from "../flows/review/review.ts";
import type { Repository } from "../git/repository.ts";
import { blankRecord, type Ending, endJob } from "../jobs/job-record.ts";
import { appendLog, logLine } from "../jobs/log.ts";
import { oweNotice } from "../jobs/notices.ts";
import { prune } from "../jobs/prune.ts";
import { cleanUp } from "../lifecycle/cleanup.ts";
import { type Reply, readOrder } from "../lifecycle/launch.ts";
import { tellCodex } from "../supervision/codex-notice.ts";
import { RunningJob } from "../supervision/running-job.ts";
import { attempt, type Failure, failureOf, TandemError } from "../system/errors.ts";
import { jobPath } from "../system/files/paths.ts";
import { makeFolder, remove } from "../system/files/storage.ts";
import { onFetch } from "../system/loading/fetch-notice.ts";
import { saveCompiled } from "../system/loading/runtime.ts";
import { self } from "../system/processes/identity.ts";
import { rememberKeys } from "../system/text/secrets.ts";
import { parseDuration } from "../system/time.ts";

/** The whole life of one job. Its caller may go away at any moment, and nothing here depends on it. */
export async function supervise(): Promise<void> {
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  rememberKeys(process.env);
  const { order, headStart } = readOrder<Captured>();
  const ordered = await order;
  // The caller had no job for it after all, or died before it could say.
  if (!ordered) return;
  const { id, request, changed } = ordered;
  const { input, caller, cwd, parent = null } = request;

  let job: RunningJob;
  try {
    const origin = {
      label: input.label ?? null,
      workspace: cwd,
      background: input.background === true,
      host: caller.host,
      session: caller.session,
      parent,
      seeds: request.seeds?.length ? request.seeds : null,
    };
    job = new RunningJob({ ...blankRecord(id, self()), ...origin }, request, loadSettings());
  } catch (error) {
    return reject(id, failureOf(error), [headStart]);
  }
  process.on("SIGINT", () => job.abort(new TandemError("cancelled", "The job was cancelled.")));
  for (const signal of ["SIGTERM", "SIGHUP"]) {
    process.on(signal, () => job.abort(new TandemError("crashed", `The job's supervisor was stopped by ${signal}.`)));
  }
  process.on("uncaughtException", (error) => job.abort(new TandemError("crashed", failureOf(error).message)));
  onFetch((message) => {
    reply({ progress: message });
    job.note(message);
  });

  let plan: Plan | undefined;
  let failure: Failure | undefined;
  try {
    plan = await prepare(job, headStart, changed);
    // By then the flow has either taken its place or joined the queue, so the caller hears a true state.
    setImmediate(() => reply({ ready: true }));
    await plan.run(job);
  } catch (error) {
    failure = failureOf(error);
  }
  job.stop();
  if (!plan && (failure?.kind === "usage" || failure?.kind === "refused"))
    return reject(id, failure, [headStart, ...job.closings]);
  await finish(job, failure);
  process.exit(0);
}

async function prepare(job: RunningJob, headStart: Promise<Captured | undefined>, changed?: Repository): Promise<Plan> {
  const { request, settings, record } = job;
  const admitted = await admit(request, settings, changed ?? (await headStart)?.repository);
  Object.assign(record, summaryOf(admitted));
  if (changed) await startReviewerEarly(job, admitted);
  const flow = await FLOWS[request.kind]();
  const plan = await flow(admitted, {
    id: job.id,
    captured: await job.unlessStopped(headStart),
    scratch: makeFolder(jobPath(job.id, "scratch")),
    atEnd: (action) => job.atEnd(action),
  });
  const planned = { ...admitted, ...plan.amends };
  const about = logLine((!hasFindings(request.kind) && request.input.prompt) || plan.preview.target, 200);
  job.update({ ...summaryOf(planned), about, folder: planned.folder, notes: [...record.notes, ...planned.notes] });

  const owe = (): void => (record.background && settings.notices ? oweNotice(record) : undefined);
  owe();
  job.onWaiting = (waiting) => {
    owe();
    if (waiting) void tellCodex(record, settings);
  };
  return plan;
}

async function finish(job: RunningJob, failure?: Failure): Promise<void> {
  const { record, settings } = job;
  if (job.steering.hasUndelivered) {
    record.notes.push("A message that was sent to this job did not reach the worker. The log has it.");
  }
  const tidy = async (): Promise<string[]> => {
    await Promise.all(job.closings);
    return cleanUp(record);
  };
  // A job that only read has its whole result now, and its caller need not wait for the workers to exit.
  // After a transfer it must, since the user opens that conversation next.
  const answersFirst = !failure && record.access === "read" && record.kind !== "transfer";
  if (!answersFirst) record.notes.push(...(await tidy()));
  const ending = endingOf(failure);
  appendLog(job.id, [ending.state, ending.error?.message].filter(Boolean).join(": "));
  // If even this cannot be written, the next reader finds the supervisor dead and says so.
  const final = attempt(() => endJob(record, ending));
  reply({ ready: true });
  if (answersFirst) await tidy();
  if (final) await tellCodex(final, settings);
  attempt(() => prune(parseDuration(settings.limits.keep)));
  if (record.runs.length > 0) await saveCompiled();
}

function endingOf(failure?: Failure): Ending {
  if (!failure) return { state: "completed", error: null };
  if (failure.kind === "cancelled") return { state: "cancelled", error: null };
  return { state: "failed", error: { kind: failure.kind, message: logLine(failure.message, 1000) } };
}

/** A request that is turned down leaves no job. `writers` may still be at work in its folder. */
async function reject(id: string, failure: Failure, writers: Promise<unknown>[]): Promise<void> {
  await Promise.all(writers);
  attempt(() => remove(jobPath(id)));
  reply({ rejected: failure });
}

function reply(message: Reply): void {
  process.stdout.write(`${JSON.stringify(message)}\n`);
}
