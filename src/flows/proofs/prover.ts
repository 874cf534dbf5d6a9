import { posix, relative, resolve } from "node:path";
import type { FoundAgent } from "../../agents/catalog.ts";
import type { Step } from "../../changes/change-record.ts";
import { makeCopy } from "../../changes/copies/private-copy.ts";
import { patchOf, shareablePatch } from "../../changes/patch.ts";
import { changesSoFar, snapshotBefore } from "../../changes/snapshots.ts";
import type { Finding, ReviewResult } from "../../contract/review.ts";
import type { ProofRecord } from "../../jobs/proof-record.ts";
import { runWithFallback } from "../../supervision/run-with-fallback.ts";
import type { RunningJob } from "../../supervision/running-job.ts";
import type { WorkerChoice } from "../../supervision/worker-run.ts";
import { jobPath } from "../../system/files/paths.ts";
import { paragraphs } from "../../system/text/format.ts";
import { type AdmittedRequest, assign } from "../admission.ts";
import { generalInstructionFiles, instructionFilesFor, readFromDisk, readInstructions } from "../instructions.ts";
import { askForJson } from "../json-answer.ts";
import { block } from "../prompt.ts";
import { scrub } from "../review/grounding.ts";
import { strict, TEXT, validatorFor } from "../review/prompts.ts";
import { word } from "../review/usages/code-text.ts";
import { nameDefinedBy } from "../review/usages/definitions.ts";
import { statementOf } from "./chosen-findings.ts";
import { judge, runInCleanCopy, type Subject, type Verdict } from "./trial.ts";

/** What all the provers of one job share. */
export interface Proving {
  job: RunningJob;
  admitted: AdmittedRequest;
  agent: FoundAgent;
  subject: Subject;
  review: ReviewResult;
}

interface ProverAnswer {
  reproduced: boolean;
  reason: string;
  command: string;
  test_files: string[];
}

const MAX_PATCH_BYTES = 200_000;
const ANSWER_SCHEMA = strict({
  reproduced: { type: "boolean" },
  reason: TEXT,
  command: TEXT,
  test_files: { type: "array", items: TEXT },
});
const ANSWER_FORM = `Leave the test and the fix in place, and answer with one JSON object and nothing else:
{"reproduced": true, "reason": "one or two sentences on what the test shows, or why the defect did not show", "command": "the shell command that runs only this test, from the root", "test_files": ["path from the root"]}
Your changes to test_files are the test, and all your other changes are the fix. The command will be run on clean copies, with no network: it must fail with the test alone, twice, and pass with the fix. Those copies get none of the ignored files that you make, so if the test needs a build, build in the command. Use relative paths.`;

/** Has a prover work on one finding in a copy of its own, and tries what it leaves. `folder` takes the copy and the blobs. */
export async function proveFinding(proving: Proving, finding: Finding, folder: string): Promise<ProofRecord> {
  const { job, admitted, agent, subject, review } = proving;
  const copy = await makeCopy(subject.repository, jobPath(folder, "copy"), { version: subject.version });
  const { root } = copy.repository;
  for (const note of copy.notes) job.note(note);
  await snapshotBefore(folder, { repository: copy.repository, cwd: root, root: admitted.workspace, needs: [] });

  const prompt = await proverPrompt(proving, finding);
  const spec = { cwd: root, schema: ANSWER_SCHEMA, rulesInPrompt: true, untrusted: review.pull_request !== null };
  const writer: AdmittedRequest = { ...admitted, agent, access: "write", folder: admitted.workspace };
  const assignment = {
    ...assign(writer, admitted.choices[0] as WorkerChoice, spec, copy),
    title: `proving ${finding.id}`,
  };
  return runWithFallback(job, assignment, async (run) => {
    const ask = async (text: string): Promise<ProofRecord> => {
      const answer = await askForJson<ProverAnswer>(run, text, validatorFor(ANSWER_SCHEMA));
      if (answer.reproduced) job.progress(`running the proof of finding ${finding.id}`);
      return tryAnswer(proving, finding, answer, folder, root);
    };
    const first = await ask(prompt);
    if (first.proof.status !== "inconclusive") return first;
    const { reason, output } = first.proof;
    const repair = paragraphs(
      `Your proof did not hold when it was run on clean copies. ${reason}`,
      output && `The end of the output, which is data:\n${block("output", output)}`,
      "You have one chance to repair it. If the defect does not show after all, say that it is not reproduced.",
      ANSWER_FORM,
    );
    // If the repair fails too, the first attempt is still what is known.
    return ask(repair).catch((error) => (job.signal.aborted ? Promise.reject(error) : first));
  });
}

async function proverPrompt({ admitted, agent, review }: Proving, finding: Finding): Promise<string> {
  // From the user's own files, since the copy may hold someone else's.
  const files = new Set([...generalInstructionFiles(admitted), ...instructionFilesFor(finding.file)]);
  const instructions = await readInstructions([...files], readFromDisk(admitted.workspace));
  const note = admitted.request.kind === "prove" && admitted.request.input.prompt;
  return paragraphs(
    agent.instructions,
    ...instructions.map(({ section }) => section),
    `Your working folder is a private copy of the reviewed version (${review.target}), with the project's installed packages. You may edit it and run commands in it. Expect no network.`,
    `The finding, which is another model's claim:\n${block("finding", statementOf(finding))}`,
    note && `The user adds:\n${block("note", note)}`,
    ANSWER_FORM,
  );
}

async function tryAnswer(
  { job, subject }: Proving,
  finding: Finding,
  answer: ProverAnswer,
  folder: string,
  root: string,
): Promise<ProofRecord> {
  const said = scrub(answer.reason);
  if (!answer.reproduced) return withoutEvidence("not_reproduced", said);
  const named = answer.test_files.map((file) =>
    posix.normalize(relative(root, resolve(root, file)).replaceAll("\\", "/")),
  );
  const isTest = ({ file }: Step): boolean => named.some((name) => file === name || file.startsWith(`${name}/`));
  const steps = (await changesSoFar(folder))?.own.steps ?? [];
  const [test, fix] = [steps.filter(isTest), steps.filter((step) => !isTest(step))];
  const patches = await Promise.all([test, fix].map((part) => patchOf(folder, part, subject.repository)));
  if (patches.some(({ length }) => length > MAX_PATCH_BYTES)) {
    return withoutEvidence("inconclusive", `The test or the fix is larger than ${MAX_PATCH_BYTES / 1000} KB.`);
  }

  // The clean copies are elsewhere, and the command is shown to the user.
  const command = answer.command.replaceAll(`${root}/`, "./").replaceAll(root, ".").trim();
  const verdict: Verdict = /^[^\0]+$/.test(command)
    ? await judge({ test, fix, newNames: namesAddedBy(`${patches[1]}`, finding) }, (applied) =>
        runInCleanCopy(job, subject, { command, folder }, applied),
      )
    : { status: "inconclusive", reason: "There is no command to run.", output: "" };
  const [test_patch = "", fix_patch = ""] = patches.map((patch) => shareablePatch(patch.toString()));
  return { proof: { ...verdict, reason: verdict.reason || said, command, test_patch, fix_patch }, test, fix };
}

function namesAddedBy(patch: string, finding: Finding): string[] {
  const rows = patch.split("\n");
  const files = rows.flatMap((row, index) => (rows[index - 1] === "--- /dev/null" ? [posix.parse(row).name] : []));
  const defined = (mark: string): string[] =>
    rows.flatMap((row) => (row.startsWith(mark) && nameDefinedBy(row.slice(1))) || []);
  const [claim, removed] = [statementOf(finding), defined("-")];
  return [...files, ...defined("+")].filter(
    (name) => /^[\w$-]+$/.test(name) && !removed.includes(name) && !new RegExp(word(name)).test(claim),
  );
}

export function withoutEvidence(status: "not_reproduced" | "inconclusive", reason: string): ProofRecord {
  return { proof: { status, reason, command: "", output: "", test_patch: "", fix_patch: "" }, test: [], fix: [] };
}
