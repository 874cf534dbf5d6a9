import type { Change, CheckResult, FixOutcome, Job, TaskResult, WorkState } from "../contract/job.ts";
import { count, inFolder, oneLine } from "../system/text/format.ts";
import { code, exactly, literal, prose, type Report } from "./blocks.ts";
import { findingLine } from "./finding.ts";
import { listLine, reviewBody, reviewHeadline, tally } from "./review.ts";
import { fileName } from "./text.ts";

const FIX_WORDS = { fixed: "fixed and proved", changed: "changed but not proved", open: "still open" } as const;
const MAX_UNWATCHED = 10;

export function taskHeadline(kind: Job["kind"], { work, changes, unwatched, fixes }: TaskResult): string {
  if (!work) return kind === "transfer" ? "Transferred" : kind === "ask" ? "Answered" : "Finished";
  const where = work === "unapplied" ? " in a private copy" : work === "undone" ? ", since undone" : "";
  const none = unwatched?.length ? "No watched files changed" : "No files changed";
  const changed = changes.length > 0 ? `${count(changes.length, "file")} changed${where}` : none;
  return fixes?.length ? `${fixTally(fixes)} · ${changed}` : changed;
}

export function taskBody(job: Job, result: TaskResult, forWorker: boolean): Report {
  const { text, changes, check, declined = [], discarded = [], unwatched = [], fixes = [], review, patch } = result;
  const reopen = job.kind === "transfer" && job.state === "completed" && job.runs.at(-1)?.reopen;
  return [
    literal(...fixes.flatMap(fixLines)),
    text && job.state !== "completed" && "The worker's last words:",
    result.data === undefined ? prose(text) : code(text, "json"),
    changes.length > 0 && literal("Changes, from Tandem's own snapshots:", ...changes.map(changeLine)),
    literal(
      ...listLine("Not kept from the private copy, being ignored or a nested repository", discarded.map(fileName)),
      ...listLine("Not watched", unwatched.map(fileName), MAX_UNWATCHED),
    ),
    !forWorker && patch && code(patch, "diff"),
    check && checkReport(check),
    declined.length > 0 && ["Declined, because it goes beyond the sandbox:", exactly(declined.join("\n"))],
    review && [`The review of these changes: ${reviewHeadline(review)}`, reviewBody(review, { inFull: forWorker })],
    reopen && openingReport(inFolder(job.workspace, reopen)),
  ];
}

export function workStep(id: string, work: WorkState): string {
  if (work === "applied") return `To take the changes back: \`tandem undo ${id}\``;
  if (work === "unapplied" || work === "undone") {
    return `The changes are not in your files. To bring them in: \`tandem apply ${id}\``;
  }
  return `Tandem was interrupted while ${work} the changes. Run \`tandem apply ${id}\` or \`tandem undo ${id}\` to finish.`;
}

export function fixTally(fixes: FixOutcome[]): string {
  return tally(
    fixes.map(({ status }) => FIX_WORDS[status]),
    Object.values(FIX_WORDS),
  );
}

/** Not a numbered list, which Markdown would number afresh where findings are left out. */
function fixLines(fix: FixOutcome): string[] {
  const round = fix.round > 1 ? ` of round ${fix.round}` : "";
  const reason = fix.reason ? [`  ${oneLine(fix.reason, 500)}`] : [];
  return [`- Finding ${fix.id}${round}, ${FIX_WORDS[fix.status]}: ${findingLine(fix)}`, ...reason];
}

function openingReport(command: string): Report {
  // Markdown would have to escape these in a sentence, and then the command could not be copied.
  return /[\n']|_\W|__/.test(command) ? ["Open it with:", code(command)] : literal(`Open it with: ${command}`);
}

function checkReport({ exit_code, rounds, command, output }: CheckResult): Report {
  const outcome =
    exit_code === 0 ? "passed" : exit_code === null ? "was stopped" : `failed with exit code ${exit_code}`;
  return [literal(`The check ${outcome} in round ${rounds}: ${oneLine(command)}`), exit_code !== 0 && code(output)];
}

function changeLine({ file, status, added, removed }: Change): string {
  return `- ${status} ${fileName(file)} (${added === null ? "binary" : `+${added} -${removed}`})`;
}
