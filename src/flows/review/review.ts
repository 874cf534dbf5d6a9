import { join, relative } from "node:path";

import type { Repository } from "../../git/repository.ts";
import type { Seat } from "../../jobs/conversation.ts";
import { converse } from "../../jobs/converse.ts";
import type { RunningJob } from "../../jobs/running.ts";
import { failureOf, TandemError } from "../../system/errors.ts";
import { count } from "../../system/text.ts";
import { makeCopy } from "../../work/copy.ts";
import { requireInstalled } from "../../workers/session.ts";
import { askForJson } from "../answer.ts";
import { assign, type Brief } from "../brief.ts";
import type { Plan, Workbench } from "../flow.ts";
import { checkSize } from "../prompt.ts";
import type { Change } from "./change.ts";
import { conclude, numbered, type Reading } from "./conclude.ts";
import { mergeDuplicates } from "./duplicates.ts";
import { ground, Library } from "./grounding.ts";
import type { Material } from "./material.ts";
import { recall, remember } from "./memory.ts";
import { prepareChange } from "./prepare.ts";
import { ANSWER_SCHEMA, type Answer, LISTING_CHARACTERS, preambleFor, reviewPrompt, validatorFor } from "./prompts.ts";
import { type Piece, splitByBudget, textOf } from "./split.ts";
import { type Checked, verify } from "./verify.ts";

interface Review {
  brief: Brief;
  change: Change;
  material: Material;
  preamble: string;
  parts: Piece[][];
}

/** The least room for the diff that makes a prompt worth sending. */
const MIN_BUDGET = 1000;

export async function planReview(brief: Brief, bench: Workbench): Promise<Plan> {
  const { request, settings, workspace } = brief;
  const { id } = bench;
  const own = brief.repository as Repository;
  const repository = id && request.seeds?.length ? await makeCopy(id, own, request.seeds) : own;
  const cwd = join(repository.root, relative(workspace, request.cwd));

  const { parts: maxParts, prompt_characters: limit } = settings.limits;
  const refuse = (needed: string): never => {
    const advice = "Narrow it with --path, --commit or --scope, or raise limits.parts in the settings.";
    throw new TandemError("too_large", `This change needs ${needed}, and the limit is ${maxParts}. ${advice}`);
  };
  const onSize = (characters: number): unknown =>
    characters > maxParts * limit && refuse(`more than ${count(maxParts, "part")}`);
  const { change, material } = await prepareChange(repository, { ...request, cwd }, bench, onSize);
  const preamble = await preambleFor(brief, change);
  const overhead =
    reviewPrompt(preamble, change, { ...material, diffs: [] }, [], "part 999 of 999").length + LISTING_CHARACTERS;
  if (material.diffs.length > 0) {
    checkSize(overhead + MIN_BUDGET, brief, "Shorten the focus, REVIEW.md or the project's instructions");
  }
  const parts = splitByBudget(material.diffs, limit - overhead);
  if (parts.length > maxParts) refuse(count(parts.length, "part"));
  if (id && parts.length > 0) for (const { worker } of brief.seats) requireInstalled(worker);

  const characters = parts.reduce((total, part) => total + textOf(part).length + overhead - LISTING_CHARACTERS, 0);
  return {
    preview: {
      target: change.target.description,
      parts: parts.length,
      characters,
      files: material.diffs.length,
      skipped: material.left,
    },
    run: (job) => review({ brief, change, material, preamble, parts }, job),
  };
}

async function review(plan: Review, job: RunningJob): Promise<void> {
  const { brief, change, material, parts } = plan;
  const { input } = brief.request;
  const { commonDir } = brief.repository as Repository;
  const readings = await Promise.all(parts.flatMap((part) => brief.seats.map((seat) => read(plan, part, seat, job))));

  const library = new Library(change, material.exported);
  const claims = readings.flatMap(({ worker, answer }) => answer?.findings.map((claim) => ({ claim, worker })) ?? []);
  const found = mergeDuplicates(await Promise.all(claims.map(({ claim, worker }) => ground(claim, worker, library))));
  const open = numbered(await recall(commonDir, found, library));
  const outcome = {
    readings,
    material,
    target: change.target.description,
    dismissed: found.length - open.length,
    failOn: input.fail_on,
  };
  const keep = (checked: Checked): void =>
    job.keep({ result: conclude({ ...outcome, ...checked }), reviewed: material.fingerprints });

  let checked: Checked = { findings: open, refuted: [] };
  if (open.length > 0 && (input.verify || (brief.seats.length > 1 && !input.no_verify))) {
    // If the job dies while it verifies, the findings are not lost.
    keep({ ...checked, findings: open.map((finding) => ({ ...finding, verification: "not_checked" })) });
    checked = await verify(open, { job, brief, change, material, library });
  }
  keep(checked);
  remember(commonDir, checked.findings);

  const failures = readings.flatMap(({ failure }) => failure ?? []);
  job.signal.throwIfAborted();
  if (failures[0] && failures.length === readings.length) throw new TandemError(failures[0].kind, failures[0].message);
  for (const { message } of failures) job.note(message);
}

async function read(
  { brief, change, material, preamble, parts }: Review,
  part: Piece[],
  seat: Seat,
  job: RunningJob,
): Promise<Reading> {
  const title = parts.length > 1 ? `part ${parts.indexOf(part) + 1} of ${parts.length}` : undefined;
  const assignment = {
    ...assign(brief, seat, { cwd: change.store.root, schema: ANSWER_SCHEMA, readable: material.exported }),
    title,
  };
  try {
    return await converse(job, assignment, async (talk) => {
      const answer = await askForJson<Answer>(
        talk,
        reviewPrompt(preamble, change, material, part, title),
        validatorFor(ANSWER_SCHEMA),
      );
      return { part, worker: talk.run.worker, answer };
    });
  } catch (error) {
    return { part, worker: seat.worker.name, failure: failureOf(error) };
  }
}
