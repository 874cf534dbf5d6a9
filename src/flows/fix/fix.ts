import { writeFileSync } from "node:fs";
import { isStored, type Step } from "../../changes/change-record.ts";
import { readEntry } from "../../changes/file-edits.ts";
import type { FixOutcome, TaskResult } from "../../contract/job.ts";
import { type Finding, findingsAtLeast, type ReviewResult } from "../../contract/review.ts";
import { type Repository, tryGit } from "../../git/repository.ts";
import { proofFolder, readProof } from "../../jobs/proof-record.ts";
import type { StoredResult } from "../../jobs/view.ts";
import { requireSandbox } from "../../sandbox/sandbox.ts";
import type { RunningJob } from "../../supervision/running-job.ts";
import type { WorkerChoice } from "../../supervision/worker-run.ts";
import { refusal, usage } from "../../system/errors.ts";
import { jobPath } from "../../system/files/paths.ts";
import { readRecord } from "../../system/files/storage.ts";
import { count } from "../../system/text/format.ts";
import { requireInstalled } from "../../workers/worker-process.ts";
import type { AdmittedRequest } from "../admission.ts";
import type { Plan, PlanContext } from "../flow.ts";
import { type ChosenFindings, chooseFindings, statementOf } from "../proofs/chosen-findings.ts";
import { faultOf, runInCleanCopy } from "../proofs/trial.ts";
import { numbered } from "../review/conclude.ts";
import { sameness } from "../review/same-defect.ts";
import type { ShellResult } from "../task/check.ts";
import { prepareWorkplace, type Workplace, withSnapshots } from "../task/workplace.ts";
import { type Fixing, fixRound, stillStands } from "./round.ts";

const FOUND_AGAIN = "The review of the fix has a finding that reads like it.";

/** `fix`: one job with a rescue's rights, which merges proved fixes, hands the rest to a rescuer and checks the result. */
export async function planFix(admitted: AdmittedRequest, { id }: PlanContext): Promise<Plan> {
  const chosen = await chooseFindings(admitted);
  const { findings, result } = chosen;
  if (findings.length === 0) throw usage(`${chosen.id} has no open finding to fix.`);
  if (admitted.access === "read")
    throw refusal(`The agent ${admitted.agent.name} may only read, so it cannot fix anything.`);
  const isHere = (finding: Finding): boolean =>
    finding.side === "old" || stillStands(admitted.repository as Repository, finding);
  if (!admitted.request.input.job && !findings.some(isHere)) {
    throw refusal(
      `The latest review with findings is ${chosen.id}, and the code that they are about is not in your files. Review again, or run \`tandem fix ${chosen.id}\` if you mean it.`,
    );
  }
  // An amended or rebased commit is still the same work, if its files are as they were reviewed.
  if (result.commit && result.changed_since.length > 0) {
    const { code } = await tryGit(admitted.repository as Repository, [
      "merge-base",
      "--is-ancestor",
      result.commit,
      "HEAD",
    ]);
    if (code !== 0)
      throw refusal(
        `${chosen.id} reviewed ${result.commit.slice(0, 10)}, which is not on this branch. Check it out first.`,
      );
  }

  const statements = findings.map(statementOf).join("\n");
  let place: Workplace;
  if (id) {
    requireInstalled((admitted.choices[0] as WorkerChoice).worker);
    if (findings.some(({ proof }) => proof?.status === "proved")) await requireSandbox();
    writeFileSync(jobPath(id, "task.txt"), `Fix these findings:\n${statements}`, { mode: 0o600 });
    place = await prepareWorkplace(admitted, id, { inCopy: admitted.request.input.worktree === true });
    place.untrusted = result.pull_request !== null;
  }
  return {
    preview: {
      target: `${count(findings.length, "finding")} of ${chosen.id}`,
      parts: 1,
      characters: statements.length,
    },
    run: (job) => fix(job, place, chosen),
  };
}

function fix(job: RunningJob, place: Workplace, chosen: ChosenFindings): Promise<void> {
  return withSnapshots(job, place, async (runWorker, beginWriting) => {
    const result: TaskResult = { text: "", changes: [] };
    const fixing: Fixing = { job, place, runWorker, source: chosen.id, result, outcomes: new Map() };
    job.steering.isOpen = false;
    job.begin();
    job.note(`The findings to fix came from ${chosen.id}.`);
    await beginWriting();
    try {
      await fixInRounds(fixing, chosen);
    } catch (error) {
      // A rescuer that fails has stored its last words and its check.
      Object.assign(result, readRecord<StoredResult>(jobPath(job.id, "result.json"))?.result);
      throw error;
    } finally {
      keep(fixing);
      if (!job.signal.aborted) await rerunProofs(fixing);
    }
  });
}

async function fixInRounds(fixing: Fixing, chosen: ChosenFindings): Promise<void> {
  const { place, result, outcomes } = fixing;
  const rounds = Number(place.admitted.request.input.rounds ?? 1);
  let lastNumber = chosen.result.findings.length + chosen.result.refuted.length;
  for (let [round, findings] = [1, chosen.findings]; round <= rounds && findings.length > 0; round++) {
    for (const finding of findings)
      outcomes.set(finding, { status: "open", reason: "The job ended before its turn.", round });
    keep(fixing);
    const reviewed = await fixRound(fixing, findings, round);
    if (!reviewed) return;
    const review: ReviewResult = { ...reviewed, findings: numbered(reviewed.findings, lastNumber) };
    // A later round's review reads only that round's edits, so what the earlier ones left open still stands.
    const left = result.review?.findings.filter((found) => !outcomes.has(found)) ?? [];
    const unread = result.review?.coverage.filter(({ status }) => status === "failed") ?? [];
    const verdict =
      unread.length > 0 ? "incomplete" : left.length > 0 && review.verdict === "clean" ? "findings" : review.verdict;
    result.review = {
      ...review,
      verdict,
      findings: [...left, ...review.findings],
      coverage: [...unread, ...review.coverage],
    };
    lastNumber += review.findings.length;

    const earlierAs = (found: Finding): Finding | undefined =>
      [...outcomes.keys()].find((known) => known.file === found.file && sameness(known, found, "same lines") >= 1);
    for (const known of findingsAtLeast(review, "low").flatMap((found) => earlierAs(found) ?? [])) {
      outcomes.set(known, {
        round,
        ...outcomes.get(known),
        status: "open",
        reason: FOUND_AGAIN,
        isFoundAgain: true,
      });
    }
    // A defect that comes back is no progress, so only new ones make another round.
    findings = findingsAtLeast(review, "medium").filter((found) => !earlierAs(found));
  }
}

/** Runs each proof on a copy of the result: with its test as it was proved, which no later edit can have weakened, and as it now is. */
async function rerunProofs(fixing: Fixing): Promise<void> {
  const { job, place, source, outcomes } = fixing;
  const repository = place.target?.repository as Repository;
  for (const [finding, outcome] of outcomes) {
    const record = finding.proof?.status === "proved" ? readProof(source, finding.id) : undefined;
    if (!record) continue;
    job.progress(`running the proof of finding ${finding.id}`);
    const runWith = (steps: Step[]): Promise<ShellResult> =>
      runInCleanCopy(job, { repository }, { ...record.proof, folder: proofFolder(source, finding.id) }, steps);
    const run = await runWith(record.test);
    const fault = faultOf(run);
    const isAsProved = record.test.every(({ file, after }) => isStored(readEntry(repository.root, file), after));
    if (fault) outcome.reason = `Its proof could not be run on the result: ${fault}.`;
    else if (run.exit_code !== 0)
      Object.assign(outcome, { status: "open", reason: "Its proof still fails on the result." });
    else if (!isAsProved && (await runWith([])).exit_code !== 0) {
      Object.assign(outcome, {
        status: "changed",
        reason: `The fix holds, but its test does not pass as it is in the files: ${record.proof.command}`,
      });
    } else
      Object.assign(outcome, {
        status: "fixed",
        reason: `Its proof passes on the result.${outcome.isFoundAgain ? ` ${FOUND_AGAIN}` : ""}`,
      });
    keep(fixing);
  }
}

function keep({ job, result, outcomes }: Fixing): void {
  const fixes = [...outcomes].map(
    ([{ id, severity, title, file, line_start, line_end }, { status, reason, round }]): FixOutcome => ({
      id,
      severity,
      title,
      file,
      line_start,
      line_end,
      status,
      reason,
      round,
    }),
  );
  job.keep({ result: { ...result, fixes } });
}
