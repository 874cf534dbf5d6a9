import { hasFindings } from "../contract/job.ts";
import type { Finding, ReviewResult } from "../contract/review.ts";
import { refuseInsideWorker } from "../flows/host-rights.ts";
import { dismiss, listDismissals, restore } from "../flows/review/dismissals.ts";
import { findRepository, notARepository } from "../git/repository.ts";
import type { JobRecord } from "../jobs/job-record.ts";
import { listJobs } from "../jobs/lookup.ts";
import { storedResultOf } from "../jobs/stored-result.ts";
import { viewOf } from "../jobs/view.ts";
import { literal } from "../report/blocks.ts";
import { findingLine } from "../report/finding.ts";
import { dismissalLine } from "../report/review.ts";
import { usage } from "../system/errors.ts";
import { count } from "../system/text/format.ts";
import type { Call, Outcome } from "./call.ts";
import { namedOrLatestJob, workspaceOf } from "./job-lookup.ts";

export async function dismissFinding(call: Call): Promise<Outcome> {
  if (call.input.list) return list(call);
  refuseInsideWorker();
  const input = withNumericLabel(call);
  if (!input.findings?.length) throw usage("The finding is missing. Usage: `tandem dismiss [JOB] FINDING… [REASON]`");
  const job = viewOf(await namedOrLatestJob({ ...call, input }, listsFindings, "review with findings"));
  if (!hasFindings(job.kind) || !job.result) throw usage(`${job.id} is not a finished review.`);
  // All are checked before any is stored.
  const findings = input.findings.map((number) => findingOf(job.id, job.result as ReviewResult, number));
  const repository = await repositoryOf(job.workspace);
  for (const finding of findings) {
    if (input.restore) restore(repository, finding);
    else dismiss(repository, finding, input.prompt ?? null);
  }

  const numbers = findings.map(({ id }) => id);
  const what = `${count(findings.length, "finding")} of ${job.id}`;
  const text = [
    input.restore
      ? `${what} will be shown again:`
      : `Dismissed ${what}. Reviews and the gate will hide each while its code is unchanged:`,
    literal(...findings.map((finding) => `- ${dismissalLine({ ...finding, reason: input.prompt ?? null })}`)),
    !input.restore && `To take this back: \`tandem dismiss ${job.id} ${numbers.join(" ")} --restore\``,
  ];
  const dismissal = { finding: numbers[0], findings: numbers, dismissed: !input.restore };
  return { text, json: { ...job, dismissal }, code: 0, fromWorker: true };
}

/** A dismissal outlives its job, so it can be taken back by its number in this list too. */
async function list(call: Call): Promise<Outcome> {
  const { job, findings: numbers = [], restore: isRestore } = call.input;
  if (job || numbers.length > 0 !== !!isRestore) {
    throw usage("--list takes no job, and takes numbers only with --restore: `tandem dismiss --list --restore NUMBER`");
  }
  if (isRestore) refuseInsideWorker();
  const repository = await repositoryOf(workspaceOf(call));
  const before = listDismissals(repository);
  const restored = numbers.map((number) => {
    const dismissal = before[Number(number) - 1];
    if (!dismissal) throw usage(`There is no dismissal "${number}". \`tandem dismiss --list\` numbers them.`);
    return dismissal;
  });
  for (const dismissal of restored) restore(repository, dismissal);

  const dismissals = listDismissals(repository).map(({ file, line_start, title, severity, reason, dismissed_at }) => ({
    file,
    line_start,
    title,
    severity,
    reason,
    dismissed_at,
  }));
  const text = [
    literal(...restored.map((dismissal) => `Will be shown again: ${findingLine(dismissal)}`)),
    `${count(dismissals.length, "dismissed finding")} in this repository.`,
    literal(...dismissals.map((dismissal, index) => `${index + 1}. ${dismissalLine(dismissal)}`)),
    dismissals.length > 0 && "To have one shown again: `tandem dismiss --list --restore NUMBER`",
  ];
  return { text, json: { dismissals }, code: 0, fromWorker: before.length > 0 };
}

/** In `dismiss 42 1`, the first number is a job if one has that label. */
function withNumericLabel({ input }: Call): Call["input"] {
  const [job, ...findings] = input.findings ?? [];
  const isLabel = !input.job && findings.length > 0 && listJobs().some(({ label }) => label === job);
  return isLabel ? { ...input, job, findings } : input;
}

function listsFindings(record: JobRecord): boolean {
  const result = hasFindings(record.kind) && storedResultOf(record);
  return !!result && "findings" in result && result.findings.length > 0;
}

function findingOf(job: string, { findings, refuted }: ReviewResult, number: string): Finding {
  const finding = [...findings, ...refuted].find(({ id }) => id === number);
  if (!finding) {
    throw usage(`${job} has no finding "${number}". It has ${count(findings.length, "finding")}, numbered from 1.`);
  }
  if (finding.grounding === "unverified") {
    throw usage(`Finding ${number} is unverified, so there is no code to remember it by. It never blocks anything.`);
  }
  return finding;
}

async function repositoryOf(workspace: string): Promise<string> {
  const repository = await findRepository(workspace);
  if (!repository) throw notARepository(workspace);
  return repository.commonDir;
}
