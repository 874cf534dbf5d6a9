import { cpSync, existsSync } from "node:fs";
import { findingsAtLeast, type ReviewResult } from "../../contract/review.ts";
import type { Repository } from "../../git/repository.ts";
import type { StoredResult } from "../../jobs/view.ts";
import type { WorkerChoice } from "../../supervision/worker-run.ts";
import { refusal, TandemError, usage } from "../../system/errors.ts";
import { jobPath } from "../../system/files/paths.ts";
import { readRecord } from "../../system/files/storage.ts";
import { count } from "../../system/text/format.ts";
import { requireInstalled } from "../../workers/worker-process.ts";
import type { AdmittedRequest } from "../admission.ts";
import type { Plan, PlanContext } from "../flow.ts";
import { isDismissed } from "../review/dismissals.ts";
import { readSnapshot } from "../review/stored-snapshot.ts";
import { chooseFindings, statementOf } from "./chosen-findings.ts";
import { proveFindings, requireProvers } from "./proofs.ts";

/** `prove`: a job that holds an earlier review's findings, and adds proofs to both. */
export async function planProve(admitted: AdmittedRequest, { id }: PlanContext): Promise<Plan> {
  const { id: earlier, result, areNamed, findings: chosen } = await chooseFindings(admitted);
  const repository = admitted.repository as Repository;
  const grave = findingsAtLeast(result, "medium");
  const findings = chosen.filter(
    (finding) => areNamed || (grave.includes(finding) && finding.proof?.status !== "proved"),
  );
  const unverified = findings.find(({ grounding }) => grounding === "unverified");
  if (unverified)
    throw usage(`Finding ${unverified.id} quotes code that is not there, so there is nothing to reproduce.`);
  const version = readSnapshot(earlier);
  if (!version && findings.length > 0 && result.changed_since.length > 0) {
    throw refusal(
      `${earlier} kept no copy of what it reviewed, and those files have changed since. Review them again.`,
    );
  }
  if (id && findings.length > 0) {
    requireInstalled((admitted.choices[0] as WorkerChoice).worker);
    await requireProvers(admitted, result.pull_request !== null);
  }

  const tried = findings.slice(0, admitted.settings.limits.proofs);
  const characters = tried.reduce(
    (total, finding) => total + admitted.agent.instructions.length + statementOf(finding).length,
    0,
  );
  return {
    preview: { target: `${count(tried.length, "finding")} of ${earlier}`, parts: tried.length, characters },
    async run(job) {
      for (const name of ["snapshot", "proofs"].filter((folder) => existsSync(jobPath(earlier, folder)))) {
        cpSync(jobPath(earlier, name), jobPath(job.id, name), { recursive: true });
      }
      const stored = readRecord(jobPath(earlier, "result.json")) as StoredResult & { holders?: string[] };
      const holders = [earlier, ...(stored.holders ?? [])].filter((other) => existsSync(jobPath(other)));
      const own = { ...stored, holders, result: { ...(stored.result as ReviewResult), fail_on: null } };
      job.keep(own);
      job.note(
        findings.length > 0
          ? `These are the findings of ${earlier}, which has the proofs too.`
          : `${earlier} has no finding of medium or above that is left to prove. To try another, give its number.`,
      );
      const dismissed = result.findings.filter(
        (one) => !findings.includes(one) && isDismissed(repository.commonDir, one),
      );
      if (dismissed.length > 0)
        job.note(`Dismissed since, and so not tried: ${dismissed.map((one) => `finding ${one.id}`).join(", ")}.`);
      const subject = { repository, version };
      const failures = await proveFindings(
        { job, admitted, agent: admitted.agent, subject, review: result },
        findings,
        holders,
      );
      if (failures[0] && failures.length === tried.length) throw new TandemError(failures[0].kind, failures[0].message);
    },
  };
}
