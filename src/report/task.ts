import type { Change, Job, TaskResult, WorkState } from "../contract/job.ts";
import { count, shellWord } from "../system/text/format.ts";
import { contained, exactly, fenced, fileName, inline, paragraphs } from "./markdown.ts";

export function taskHeadline({ kind }: Job, { work, changes }: TaskResult): string {
  if (!work) return kind === "transfer" ? "Transferred" : kind === "ask" ? "Answered" : "Finished";
  if (changes.length === 0) return "No files changed";
  return `${count(changes.length, "file")} changed${work === "unapplied" ? " in a private copy" : work === "undone" ? ", since undone" : ""}`;
}

export function taskBody(job: Job, result: TaskResult, withPatch: boolean): string {
  const { text, changes, check, declined = [], discarded = [], patch, work } = result;
  const outcome =
    check?.exit_code === 0
      ? "passed"
      : check?.exit_code === null
        ? "was stopped"
        : `failed with exit code ${check?.exit_code}`;
  const reopen = job.kind === "transfer" && job.state === "completed" && job.runs.at(-1)?.reopen;
  return paragraphs(
    text && job.state !== "completed" && "The worker's last words:",
    result.data === undefined ? contained(text) : fenced(text, "json"),
    changes.length > 0 && ["Changes, from Tandem's own snapshots:", ...changes.map(changeLine)],
    discarded.length > 0 &&
      `Not kept from the private copy, being ignored or a nested repository: ${discarded.slice(0, 30).map(fileName).join(", ")}`,
    withPatch && patch && fenced(patch, "diff"),
    check && `The check ${outcome} in round ${check.rounds}: ${inline(check.command)}`,
    check && check.exit_code !== 0 && check.output.trim() && fenced(check.output),
    declined.length > 0 && ["Declined, because it goes beyond the sandbox:", exactly(declined.join("\n"))],
    work && changes.length > 0 && nextStep(job.id, work),
    reopen && `Open it with: cd ${shellWord(job.workspace)} && ${reopen}`,
  );
}

export function nextStep(id: string, work: WorkState): string {
  if (work === "applied") return `To take the changes back: tandem undo ${id}`;
  if (work === "unapplied" || work === "undone") {
    return `The changes are not in your files. To bring them in: tandem apply ${id}`;
  }
  return `Tandem was interrupted while ${work} the changes. Run \`tandem apply ${id}\` or \`tandem undo ${id}\` to finish.`;
}

function changeLine({ file, status, added, removed }: Change): string {
  return `- ${status} ${fileName(file)} (${added === null ? "binary" : `+${added} -${removed}`})`;
}
