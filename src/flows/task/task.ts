import { writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import type { TaskResult } from "../../contract/job.ts";
import type { Conversation, Seat } from "../../jobs/conversation.ts";
import { converse } from "../../jobs/converse.ts";
import { lockTree } from "../../jobs/places.ts";
import type { RunningJob } from "../../jobs/running.ts";
import { attempt, TandemError } from "../../system/errors.ts";
import { jobPath } from "../../system/paths.ts";
import { printable } from "../../system/text.ts";
import { makeCopy } from "../../work/copy.ts";
import { beginWork, type Site, settleWork } from "../../work/tracking.ts";
import { requireInstalled } from "../../workers/session.ts";
import { askForJson } from "../answer.ts";
import { assign, type Brief } from "../brief.ts";
import type { Plan, Workbench } from "../flow.ts";
import { checkSize } from "../prompt.ts";
import { checkFeedback, MAX_ROUNDS, runCheck } from "./check.ts";
import { type Continuation, continuationOf } from "./continuation.ts";
import { taskPrompt } from "./prompts.ts";
import { loadUserSchema, type UserSchema } from "./user-schema.ts";

interface Task {
  brief: Brief;
  prompt: string;
  continuation: Continuation;
  schema?: UserSchema;
  /** Absent outside a repository. */
  site?: Site;
}

/** A rescue or an ask: one conversation with one worker. */
export async function planTask(brief: Brief, { id }: Workbench): Promise<Plan> {
  const { request, repository, workspace, access } = brief;
  const schema = request.input.schema ? await loadUserSchema(request.input.schema) : undefined;
  const continuation = continuationOf(brief);
  const needs = [...new Set([...continuation.seeds, ...(request.seeds ?? [])])];
  const inCopy =
    repository !== undefined && (needs.length > 0 || (access !== "read" && request.input.worktree === true));
  const prompt = taskPrompt(brief, { continuation, schema, inCopy });
  checkSize(prompt.length, brief, "Put long material in a file that the worker can read");

  let site: Site | undefined;
  if (id) {
    requireInstalled((brief.seats[0] as Seat).worker);
    writeFileSync(jobPath(id, "task.txt"), request.input.prompt ?? "", { mode: 0o600 });
    const place = inCopy ? await makeCopy(id, repository, needs) : repository;
    site = place && {
      repository: place,
      cwd: join(place.root, relative(workspace, brief.folder)),
      root: workspace,
      needs,
    };
  }
  return {
    preview: {
      target: inCopy ? `a private copy of ${brief.folder}` : brief.folder,
      parts: 1,
      characters: prompt.length,
    },
    run: (job) => runTask({ brief, prompt, continuation, schema, site }, job),
  };
}

async function runTask(task: Task, job: RunningJob): Promise<void> {
  const { brief, site, continuation } = task;
  const { search, approvals } = brief.request.input;
  const onSite = (path: string): string => (site ? join(site.repository.root, relative(brief.workspace, path)) : path);
  const spec = {
    cwd: onSite(brief.folder),
    guarded: brief.guarded.map(onSite),
    attended: true,
    search,
    approvals,
    resume: continuation.resume,
  };
  const writes = site !== undefined && brief.access !== "read";
  const onWait = (): void => job.waitFor("another rescue in this working tree");

  for (const note of continuation.notes) job.note(note);
  if (site && site.repository.root !== site.root) job.update({ seeds: site.needs });
  job.mailbox.isOpen = true;
  const unlock =
    writes && site.repository.root === site.root
      ? await lockTree(site.root, { job: job.id, signal: job.signal, onWait })
      : undefined;
  let begun: Promise<void> | undefined;
  try {
    await converse(job, assign(brief, brief.seats[0] as Seat, spec), async (talk) => {
      // The snapshot waits for the slot, so that what the user edits while the job is queued is not taken for the worker's.
      if (writes) await (begun ??= beginWork(job.id, site));
      await talkItThrough(task, talk, job, onSite(brief.request.cwd));
    });
  } finally {
    job.mailbox.isOpen = false;
    // Before the next rescue may write. If this fails, the job's own clean-up tries again and reports it.
    await settleWork(job.id).catch(() => {});
    unlock?.();
  }
}

async function talkItThrough(
  { brief, prompt, schema }: Task,
  talk: Conversation,
  job: RunningJob,
  cwd: string,
): Promise<void> {
  const result: TaskResult = { text: "", changes: [], declined: talk.declined };
  const command = brief.access === "read" ? undefined : brief.request.input.check;
  const keep = (text: string): void => job.keep({ result: Object.assign(result, { text: printable(text) }) });
  // What the worker has said so far is the partial output of a job that crashes.
  talk.onText = (text) => attempt(() => keep(text));

  try {
    for (let next = prompt, rounds = 0; ; ) {
      if (schema) result.data = await askForJson(talk, next, schema.validate);
      const answer = schema ? JSON.stringify(result.data, null, 2) : await talk.say(next);
      if (!answer.trim() && brief.access === "read") {
        throw new TandemError("bad_output", `${talk.run.worker} ended without an answer.`);
      }
      keep(answer);
      if (command) result.check = { ...(await runCheck(job, command, cwd)), rounds: ++rounds };
      job.signal.throwIfAborted();

      const failed = result.check?.exit_code === 0 ? undefined : result.check;
      if (failed && rounds >= MAX_ROUNDS) {
        throw new TandemError(
          "check_failed",
          `The check still fails after ${MAX_ROUNDS} rounds. The changes were kept.`,
        );
      }
      if (failed) next = checkFeedback(failed);
      else if (job.mailbox.hasUnsaid) next = (await job.mailbox.takeUnsaid()).join("\n\n");
      else break;
    }
    // From here on `send` continues the conversation in a new job.
    job.mailbox.isOpen = false;
  } finally {
    keep(result.text);
  }
}
