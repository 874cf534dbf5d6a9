import { writeFileSync } from "node:fs";
import type { TaskResult } from "../../contract/job.ts";
import type { RunningJob } from "../../supervision/running-job.ts";
import type { WorkerChoice, WorkerRun } from "../../supervision/worker-run.ts";
import { attempt, TandemError } from "../../system/errors.ts";
import { jobPath } from "../../system/files/paths.ts";
import { printable } from "../../system/text/format.ts";
import { requireInstalled } from "../../workers/worker-process.ts";
import type { AdmittedRequest } from "../admission.ts";
import type { Plan, PlanContext } from "../flow.ts";
import { askForJson } from "../json-answer.ts";
import { checkSize } from "../prompt.ts";
import { checkFeedback, MAX_ROUNDS, runCheck } from "./check.ts";
import { continuationOf } from "./continuation.ts";
import { taskPrompt } from "./prompts.ts";
import { loadUserSchema, type UserSchema } from "./user-schema.ts";
import { prepareWorkplace, type Workplace, withSnapshots } from "./workplace.ts";

/** A rescue or an ask: one conversation with one worker. */
export async function planTask(admitted: AdmittedRequest, { id }: PlanContext): Promise<Plan> {
  const { request, repository, access } = admitted;
  const schema = request.input.schema ? await loadUserSchema(request.input.schema) : undefined;
  const continuation = continuationOf(admitted);
  const needs = [...new Set([...continuation.seeds, ...(request.seeds ?? [])])];
  const inCopy =
    repository !== undefined && (needs.length > 0 || (access !== "read" && request.input.worktree === true));
  const prompt = await taskPrompt(admitted, { continuation, schema, inCopy });
  checkSize(prompt.length, admitted, "Put long material in a file that the worker can read");

  let place: Workplace;
  if (id) {
    requireInstalled((admitted.choices[0] as WorkerChoice).worker);
    writeFileSync(jobPath(id, "task.txt"), request.input.prompt ?? "", { mode: 0o600 });
    place = await prepareWorkplace(admitted, id, { inCopy, needs });
  }
  return {
    preview: {
      target: inCopy ? `a private copy of ${admitted.folder}` : admitted.folder,
      parts: 1,
      characters: prompt.length,
    },
    async run(job) {
      for (const note of continuation.notes) job.note(note);
      await withSnapshots(job, place, (runWorker) =>
        runWorker((run) => workUntilDone(job, place, run, prompt, schema), continuation.resume),
      );
    },
  };
}

/** Gives the worker its prompt, then each failure of the check and each message, and keeps the result in the job. */
export async function workUntilDone(
  job: RunningJob,
  { admitted, cwd, copy }: Workplace,
  run: WorkerRun,
  prompt: string,
  schema?: UserSchema,
): Promise<TaskResult> {
  const result: TaskResult = { text: "", changes: [], declined: run.declined };
  const command = admitted.access === "read" ? undefined : admitted.request.input.check;
  const keep = (text: string): void => job.keep({ result: Object.assign(result, { text: printable(text) }) });
  // What the worker has said so far is the partial output of a job that crashes.
  run.onText = (text) => attempt(() => keep(text));

  try {
    for (let next = prompt, rounds = 0; ; ) {
      if (schema) result.data = await askForJson(run, next, schema.validate);
      const answer = schema ? JSON.stringify(result.data, null, 2) : await run.say(next);
      if (!answer.trim() && admitted.access === "read") {
        throw new TandemError("bad_output", `${run.record.worker} ended without an answer.`);
      }
      keep(answer);
      if (command) result.check = { ...(await runCheck(job, admitted, cwd, copy)), rounds: ++rounds };
      job.signal.throwIfAborted();

      const failed = result.check?.exit_code === 0 ? undefined : result.check;
      if (failed && rounds >= MAX_ROUNDS) {
        throw new TandemError(
          "check_failed",
          `The check still fails after ${MAX_ROUNDS} rounds. Any changes were kept.`,
        );
      }
      if (failed) next = checkFeedback(failed);
      else if (job.steering.hasUndelivered) next = (await job.steering.takeUndelivered()).join("\n\n");
      else break;
    }
    // From here on `send` continues the conversation in a new job.
    job.steering.isOpen = false;
    return result;
  } finally {
    keep(result.text);
  }
}
