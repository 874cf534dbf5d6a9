import { readFileSync } from "node:fs";
import { readChanges, unapplied } from "../../changes/change-record.ts";
import { shareablePatch } from "../../changes/patch.ts";
import { isReview, workingRuns } from "../../contract/job.ts";
import type { Request } from "../../contract/request.ts";
import { viewOf } from "../../jobs/view.ts";
import { renderJob } from "../../report/job.ts";
import type { WorkerChoice } from "../../supervision/worker-run.ts";
import { attempt } from "../../system/errors.ts";
import { jobPath } from "../../system/files/paths.ts";
import type { RunSpec } from "../../workers/worker.ts";
import type { AdmittedRequest } from "../admission.ts";

/** What a job takes over from the one that it continues. */
export interface Continuation {
  resume?: RunSpec["resume"];
  context: NonNullable<Request["context"]>;
  /** Jobs whose changes are still only in their private copies. */
  seeds: string[];
  notes: string[];
}

/** The same worker goes on in its own conversation. Any other is handed the task, the result and the changes. */
export function continuationOf({ earlier, choices, request, workspace, settings }: AdmittedRequest): Continuation {
  if (!earlier) return { context: [], seeds: [], notes: [] };
  const { worker } = choices[0] as WorkerChoice;
  const fork = request.input.fork === true;
  // A prover knew one finding and a copy that is gone, and the reviewer of a fix did none of its work.
  const aside = { prove: "prover", fix: "reviewer" }[earlier.kind as string];
  const session = workingRuns(earlier.runs).findLast(
    (run) => run.worker === worker.name && run.agent !== aside,
  )?.session;
  const resume = session && (fork ? worker.can.fork : worker.can.resume) ? { session, fork } : undefined;

  const work = readChanges(earlier.id);
  const seeds =
    earlier.seeds && earlier.workspace === workspace && work?.state !== "undone"
      ? unapplied([...earlier.seeds, earlier.id])
      : [];
  const stored = (name: string): string => attempt(() => readFileSync(jobPath(earlier.id, name), "utf8")) ?? "";
  const context = [
    { title: `The request in the earlier job ${earlier.id}`, text: resume ? "" : stored("task.txt") },
    // Even the reviewer needs the report: the findings' numbers are Tandem's.
    {
      title: "That job's result, as the user saw it",
      text: resume && !isReview(earlier.kind) ? "" : renderJob(viewOf(earlier)),
    },
    {
      title: "The changes that it made",
      text: resume ? "" : shareablePatch(stored("changes.patch"), settings.limits.prompt_characters / 2),
    },
    {
      title: "What has happened since",
      text: work?.state === "undone" ? "The user has undone the changes of the earlier job." : "",
    },
  ].filter(({ text }) => text);
  const how = resume
    ? `${fork ? "Branched from" : "Continued"} the conversation of`
    : "Started a new conversation with the task, result and changes of";
  return { resume, context, seeds, notes: [`${how} ${earlier.id}.`] };
}
