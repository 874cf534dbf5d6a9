import type { Input } from "../contract/fields.ts";
import { isReview, type JobKind } from "../contract/job.ts";
import type { Request } from "../contract/request.ts";
import type { Preview } from "../flows/flow.ts";
import { requestFor } from "../flows/request.ts";
import { type Captured, captureChange } from "../flows/review/change.ts";
import { isSkippedByName } from "../flows/review/skipping.ts";
import { findRepository, type Repository } from "../git/repository.ts";
import { launch } from "../lifecycle/launch.ts";
import { literal, type Report } from "../report/blocks.ts";
import { coverageLines } from "../report/review.ts";
import { table } from "../report/text.ts";
import { usage } from "../system/errors.ts";
import { jobPath } from "../system/files/paths.ts";
import { count, oneLine } from "../system/text/format.ts";
import type { Call, Outcome } from "./call.ts";
import { backgrounded, foreground } from "./foreground.ts";
import { present } from "./show-job.ts";

const FIX_FINDINGS =
  /^(please )?(fix|address|resolve) ((all|of|the|these|those|review|review's) )*findings?([ ,#&\d]|and)*((of|from|in) the (last |latest )?review)?[.!]?$/i;

/** Every command that makes a job. */
export async function start(call: Call): Promise<Outcome> {
  const request = requestFor(call.name as JobKind, call.input, call.caller);
  if (request.kind === "rescue") refuseBareFindings(request.input);
  if (call.input.dry_run) {
    const preview = await (await import("../flows/index.ts")).previewOf(request);
    return { text: renderPreview(preview), json: preview, code: 0 };
  }
  const record = await launch(request, {
    signal: call.signal,
    onProgress: call.progress,
    headStart: isReview(call.name) ? (id, onChanged) => captureFor(id, request, onChanged) : undefined,
  });
  if (!call.input.background || call.signal.aborted) return foreground(record.id, call);
  // A job that had no need of a worker, or could not have one, is over already.
  return record.ended_at && record.runs.length === 0 && record.tasks.length === 0
    ? present(record, call)
    : backgrounded(record, record.state === "queued" ? "is queued" : "runs", call);
}

/** A new conversation has not seen the review, so its worker could only guess at what "finding 2" is. */
function refuseBareFindings({ prompt = "", from, resume, fresh }: Input): void {
  if (from || resume || fresh || !FIX_FINDINGS.test(oneLine(prompt, 200))) return;
  const numbers = (prompt.match(/\d+/g) ?? []).map((number) => ` ${number}`).join("");
  throw usage(
    `A rescue has not seen the review, unless --from names it. To fix findings of the latest review: \`tandem fix${numbers}\``,
  );
}

async function captureFor(
  id: string,
  request: Request,
  onChanged: (repository: Repository) => void,
): Promise<Captured | undefined> {
  const repository = await findRepository(request.cwd);
  if (!repository) return undefined;
  // With these, a change may yet come to nothing or be refused.
  const isSure = !request.input.path?.length && !request.input.prove;
  return captureChange(repository, request, jobPath(id, "scratch", "caller"), (paths) => {
    if (isSure && !paths.every(isSkippedByName)) onChanged(repository);
  });
}

function renderPreview({
  kind,
  target,
  worker,
  model,
  agent,
  access,
  parts,
  characters,
  files,
  skipped = [],
  notes = [],
  tasks,
}: Preview): Report {
  const rows = tasks?.map((task) => [
    task.id,
    task.command,
    task.worker ?? "",
    task.access + (task.worktree ? ", in a private copy" : ""),
    task.needs.length > 0 ? `after ${task.needs.join(", ")}` : "",
  ]) ?? [
    ["Target:", oneLine(target)],
    ["Worker:", `${worker}${model ? ` (${oneLine(model)})` : ""}, as ${agent}`],
    ["Access:", access === "read" ? "read-only" : access],
    [
      "Size:",
      [
        ...(files === undefined ? [] : [count(files, "file")]),
        count(parts, "part"),
        count(characters, "character"),
      ].join(", "),
    ],
  ];
  return [
    literal(`Dry run of ${kind}: nothing was started.`, ...table(rows), ...coverageLines(skipped)),
    notes.map((note) => `Note: ${oneLine(note)}`).join("\n"),
  ];
}
