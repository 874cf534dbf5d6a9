import { join, relative } from "node:path";
import { makeCopy } from "../../changes/copies/private-copy.ts";
import type { Repository } from "../../git/repository.ts";
import { runWithFallback } from "../../supervision/run-with-fallback.ts";
import type { RunningJob } from "../../supervision/running-job.ts";
import type { WorkerChoice } from "../../supervision/worker-run.ts";
import { failureOf, TandemError } from "../../system/errors.ts";
import { jobPath } from "../../system/files/paths.ts";
import { count } from "../../system/text/format.ts";
import { requireInstalled } from "../../workers/worker-process.ts";
import { type AdmittedRequest, assign } from "../admission.ts";
import type { Plan, PlanContext } from "../flow.ts";
import { askForJson } from "../json-answer.ts";
import { checkSize } from "../prompt.ts";
import type { Change } from "./change.ts";
import { conclude, numbered, type PartResult } from "./conclude.ts";
import { recall, remember } from "./dismissals.ts";
import { mergeDuplicates } from "./duplicates.ts";
import { ground, ReviewedFiles } from "./grounding.ts";
import type { ReviewInput } from "./input.ts";
import { prepareChange } from "./prepare.ts";
import { ANSWER_SCHEMA, type Answer, LISTING_CHARACTERS, preambleFor, reviewPrompt, validatorFor } from "./prompts.ts";
import { type Piece, splitByBudget, textOf } from "./split.ts";
import { type Checked, verify } from "./verify.ts";

interface Review {
  admitted: AdmittedRequest;
  change: Change;
  material: ReviewInput;
  preamble: string;
  parts: Piece[][];
}

/** The least room for the diff that makes a prompt worth sending. */
const MIN_BUDGET = 1000;

export async function planReview(admitted: AdmittedRequest, context: PlanContext): Promise<Plan> {
  const { request, settings, workspace } = admitted;
  const { id } = context;
  const own = admitted.repository as Repository;
  const { seeds = [] } = request;
  const copy =
    id && seeds.length > 0 ? await makeCopy(own, jobPath(id, "copy"), { seeds, filesOnly: true }) : undefined;
  const repository = copy?.repository ?? own;
  const cwd = join(repository.root, relative(workspace, request.cwd));

  const { parts: maxParts, prompt_characters: limit } = settings.limits;
  const refuse = (needed: string): never => {
    const advice = "Narrow it with --path, --commit or --scope, or raise limits.parts in the settings.";
    throw new TandemError("too_large", `This change needs ${needed}, and the limit is ${maxParts}. ${advice}`);
  };
  const onSize = (characters: number): unknown =>
    characters > maxParts * limit && refuse(`more than ${count(maxParts, "part")}`);
  const { change, material } = await prepareChange(repository, { ...request, cwd }, context, onSize);
  const preamble = await preambleFor(admitted, change);
  const overhead =
    reviewPrompt(preamble, change, { ...material, diffs: [] }, [], "part 999 of 999").length + LISTING_CHARACTERS;
  if (material.diffs.length > 0) {
    checkSize(overhead + MIN_BUDGET, admitted, "Shorten the focus, REVIEW.md or the project's instructions");
  }
  const parts = splitByBudget(material.diffs, limit - overhead);
  if (parts.length > maxParts) refuse(count(parts.length, "part"));
  if (id && parts.length > 0) for (const { worker } of admitted.choices) requireInstalled(worker);

  const characters = parts.reduce((total, part) => total + textOf(part).length + overhead - LISTING_CHARACTERS, 0);
  return {
    preview: {
      target: change.target.description,
      parts: parts.length,
      characters,
      files: material.diffs.length,
      skipped: material.left,
    },
    run: (job) => review({ admitted, change, material, preamble, parts }, job),
  };
}

async function review(plan: Review, job: RunningJob): Promise<void> {
  const { admitted, change, material, parts } = plan;
  const { input } = admitted.request;
  const { commonDir } = admitted.repository as Repository;
  const partResults = await Promise.all(
    parts.flatMap((part) => admitted.choices.map((choice) => read(plan, part, choice, job))),
  );

  const reviewed = new ReviewedFiles(change, material.exported);
  const claims = partResults.flatMap(
    ({ worker, answer }) => answer?.findings.map((claim) => ({ claim, worker })) ?? [],
  );
  const found = mergeDuplicates(await Promise.all(claims.map(({ claim, worker }) => ground(claim, worker, reviewed))));
  const open = numbered(await recall(commonDir, found, reviewed));
  const outcome = {
    partResults,
    material,
    target: change.target.description,
    dismissed: found.length - open.length,
    failOn: input.fail_on,
  };
  const keep = (checked: Checked): void =>
    job.keep({ result: conclude({ ...outcome, ...checked }), reviewed: material.fingerprints });

  let checked: Checked = { findings: open, refuted: [] };
  if (open.length > 0 && (input.verify || (admitted.choices.length > 1 && !input.no_verify))) {
    // If the job dies while it verifies, the findings are not lost.
    keep({ ...checked, findings: open.map((finding) => ({ ...finding, verification: "not_checked" })) });
    checked = await verify(open, { job, admitted, change, material, reviewed });
  }
  keep(checked);
  remember(commonDir, checked.findings);

  const failures = partResults.flatMap(({ failure }) => failure ?? []);
  job.signal.throwIfAborted();
  if (failures[0] && failures.length === partResults.length)
    throw new TandemError(failures[0].kind, failures[0].message);
  for (const { message } of failures) job.note(message);
}

async function read(
  { admitted, change, material, preamble, parts }: Review,
  part: Piece[],
  choice: WorkerChoice,
  job: RunningJob,
): Promise<PartResult> {
  const title = parts.length > 1 ? `part ${parts.indexOf(part) + 1} of ${parts.length}` : undefined;
  const assignment = {
    ...assign(admitted, choice, {
      cwd: change.store.root,
      schema: ANSWER_SCHEMA,
      readable: material.exported,
      rulesInPrompt: true,
    }),
    title,
  };
  try {
    return await runWithFallback(job, assignment, async (run) => {
      const answer = await askForJson<Answer>(
        run,
        reviewPrompt(preamble, change, material, part, title),
        validatorFor(ANSWER_SCHEMA),
      );
      return { part, worker: run.record.worker, answer };
    });
  } catch (error) {
    return { part, worker: choice.worker.name, failure: failureOf(error) };
  }
}
