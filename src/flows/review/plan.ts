import { join, relative } from "node:path";
import { builtInAgent } from "../../agents/catalog.ts";
import { makeCopy } from "../../changes/copies/private-copy.ts";
import { findingsAtLeast, type ReviewResult } from "../../contract/review.ts";
import type { Repository } from "../../git/repository.ts";
import { messageOf, usage } from "../../system/errors.ts";
import { jobPath } from "../../system/files/paths.ts";
import { remove } from "../../system/files/storage.ts";
import { requireInstalled } from "../../workers/worker-process.ts";
import type { AdmittedRequest } from "../admission.ts";
import type { Plan, PlanContext } from "../flow.ts";
import { proveFindings, requireProvers } from "../proofs/proofs.ts";
import { prepareReview } from "./prepare.ts";
import { reviewPrompt } from "./prompts.ts";
import { review } from "./review.ts";
import { readSnapshot, storeSnapshot } from "./stored-snapshot.ts";
import { focusNote, targetNotes } from "./target-notes.ts";

export async function planReview(admitted: AdmittedRequest, context: PlanContext): Promise<Plan> {
  const { request, workspace } = admitted;
  const { id } = context;
  const own = admitted.repository as Repository;
  const { seeds = [] } = request;
  const copy =
    id && seeds.length > 0 ? await makeCopy(own, jobPath(id, "copy"), { seeds, filesOnly: true }) : undefined;
  const repository = copy?.repository ?? own;
  const asked = { ...request, cwd: join(repository.root, relative(workspace, request.cwd)) };
  const prepared = await prepareReview(admitted, repository, asked, context);
  const { change, reviewInput, parts } = prepared;

  const misread = await focusNote(change, asked);
  if (misread && parts.length === 0) throw usage(`Nothing was reviewed. ${misread}`);
  if (id && parts.length > 0) for (const { worker } of admitted.choices) requireInstalled(worker);
  if (id && parts.length > 0 && request.input.prove)
    await requireProvers(admitted, change.target.pullRequest !== undefined);
  const notes = async (): Promise<string[]> => [...(misread ? [misread] : []), ...(await targetNotes(change, asked))];

  return {
    preview: {
      target: change.target.description,
      parts: parts.length,
      characters: id ? 0 : parts.reduce((total, part) => total + reviewPrompt(part).length, 0),
      files: reviewInput.diffs.length,
      skipped: reviewInput.left,
      notes: id ? [] : [...prepared.notes, ...(await notes())],
    },
    async run(job) {
      const keep = (result: ReviewResult): void => job.keep({ result, reviewed: reviewInput.fingerprints });
      // Git does these while the reviewer thinks. Neither is worth losing a review for.
      const aside = (): Promise<unknown> =>
        Promise.all([
          notes().then((all) => all.map((note) => job.note(note))),
          parts.length > 0 && storeSnapshot(job.id, change, asked),
        ]).catch((error) => job.note(`Tandem could not finish its own look at the change: ${messageOf(error)}`));
      const result = await review(prepared, job, { keep, aside });
      if (result.findings.length === 0) remove(jobPath(job.id, "snapshot"));
      const version = request.input.prove ? readSnapshot(job.id) : undefined;
      if (!version) return;
      const proving = {
        job,
        admitted,
        agent: builtInAgent("prover"),
        subject: { repository: own, version },
        review: result,
      };
      await proveFindings(proving, findingsAtLeast(result, "medium"));
    },
  };
}
