import { changesSoFar } from "../../changes/snapshots.ts";
import type { CheckResult, TaskResult } from "../../contract/job.ts";
import type { Finding } from "../../contract/review.ts";
import type { RunningJob } from "../../supervision/running-job.ts";
import { paragraphs } from "../../system/text/format.ts";
import { block, checkSize } from "../prompt.ts";
import { statementOf } from "../proofs/chosen-findings.ts";
import { checkFeedback } from "../task/check.ts";
import { taskPrompt } from "../task/prompts.ts";
import { workUntilDone } from "../task/task.ts";
import type { RunWorker, Workplace } from "../task/workplace.ts";

/** A finding that Tandem could not fix by itself. */
export interface Handover {
  finding: Finding;
  /** For a proved finding: why its patches were not merged. */
  obstacle?: string;
}

const PATCH_CHARACTERS = 12_000;
const ANSWER_FORM = `End your answer with one line for each finding: "Finding N: fixed", or "Finding N: not fixed," and why.`;

/** Gives the findings, or the failed check, to a rescuer, and returns its result. */
export async function handToRescuer(
  job: RunningJob,
  place: Workplace,
  runWorker: RunWorker,
  { handovers, failedCheck }: { handovers: Handover[]; failedCheck?: CheckResult },
): Promise<TaskResult> {
  const { admitted, copy } = place;
  const request = paragraphs(
    failedCheck
      ? "Fixes for a review's findings have just been merged into these files, with their tests. Keep them."
      : "Fix the review findings above, and nothing else. Check each against the code first: if one is wrong or already fixed, leave the code alone and say so. Other findings' fixes and tests may have just been merged in. Keep those.",
    admitted.request.input.prompt,
  );
  const context = [
    ...handovers.map((handover) => ({ title: `Finding ${handover.finding.id}`, text: describe(handover) })),
    ...(admitted.request.context ?? []),
  ];
  const asked = { ...admitted.request, context, input: { ...admitted.request.input, prompt: request } };
  const continuation = { context: [], seeds: [], notes: [] };
  const prompt = paragraphs(
    await taskPrompt({ ...admitted, request: asked }, { continuation, inCopy: copy !== undefined }),
    failedCheck ? checkFeedback(failedCheck) : ANSWER_FORM,
  );
  checkSize(prompt.length, admitted, "Name fewer findings");
  job.steering.isOpen = true;
  return runWorker((run) => workUntilDone(job, place, run, prompt));
}

/** What the rescuer says of a finding: true for fixed, its reason for not fixed, or nothing. */
export function claimAbout({ id }: Finding, answer: string): true | string | undefined {
  const line = new RegExp(`^\\W*Finding ${id}\\W+(not )?fixed\\W*(.*)`, "im").exec(answer);
  return line ? !line[1] || line[2] : undefined;
}

/** What the job has made of each file that it has changed so far. Two of these tell what changed in between. */
export async function fileStates(job: RunningJob): Promise<Map<string, string>> {
  const steps = (await changesSoFar(job.id))?.own.steps ?? [];
  return new Map(steps.filter(({ ignored }) => !ignored).map(({ file, after }) => [file, JSON.stringify(after)]));
}

export function changedBetween(before: Map<string, string>, after: Map<string, string>): string[] {
  return [...new Set([...before.keys(), ...after.keys()])].filter((file) => before.get(file) !== after.get(file));
}

function describe({ finding, obstacle }: Handover): string {
  const { proof } = finding;
  return paragraphs(
    statementOf(finding),
    proof?.status === "not_reproduced" && `An attempt to reproduce it failed: ${proof.reason}`,
    proof?.status === "proved" &&
      paragraphs(
        `It was proved with the command ${JSON.stringify(proof.command)}, which must pass with this test afterwards. The proof could not be merged, since ${obstacle}. Bring in whatever of it is missing, by hand.`,
        block("test", proof.test_patch.slice(0, PATCH_CHARACTERS)),
        block("fix", proof.fix_patch.slice(0, PATCH_CHARACTERS)),
      ),
  );
}
