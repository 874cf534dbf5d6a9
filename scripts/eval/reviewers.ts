import type { Job } from "../../src/contract/job.ts";
import { type Claim, type ReviewResult, SEVERITIES } from "../../src/contract/review.ts";
import { runProgram } from "../../src/system/processes/programs.ts";
import { ENTRY } from "../lab/tools.ts";

/** A finding in the form that both reviewers can give. */
export interface Reported extends Pick<Claim, "severity" | "title" | "body" | "file" | "line_start" | "line_end"> {
  source: string;
}

interface Options {
  model?: string;
  thorough?: boolean;
}

const COMMENT = /^- (?:\[P(\d)\] )?(.*) — (.*):(\d+)-(\d+)\n((?:(?: {2}.*)?(?:\n|$))*)/gm;

export async function tandem(cwd: string, args: string[], input?: string): Promise<Job> {
  const { code, stdout, stderr } = await runProgram([process.execPath, ENTRY, "--json", ...args], { cwd, input });
  const job = JSON.parse(stdout.toString() || "{}") as Job;
  if (code !== 0) throw new Error(`tandem ${args[0]} failed: ${job.error?.message ?? job.notes?.join(" ") ?? stderr}`);
  return job;
}

export async function reviewWithTandem(folder: string, { model, thorough }: Options): Promise<Reported[]> {
  const flags = [...(model ? ["--model", model] : []), ...(thorough ? ["--thorough"] : [])];
  const { findings } = (await tandem(folder, ["review", "--with", "codex", "--base", "main", ...flags]))
    .result as ReviewResult;
  return findings.map(({ severity, title, body, file, line_start, line_end }) => ({
    source: "tandem",
    severity,
    title,
    body,
    file,
    line_start,
    line_end,
  }));
}

/** `codex review` prints text, with P0 to P3 for the four severities. */
export async function reviewWithCodex(folder: string, { model }: Options): Promise<Reported[]> {
  const settings = model ? ["model", "review_model"].flatMap((key) => ["-c", `${key}=${JSON.stringify(model)}`]) : [];
  const { code, stdout, stderr } = await runProgram(["codex", "review", "--base", "main", ...settings], {
    cwd: folder,
  });
  if (code !== 0) throw new Error(`codex review failed: ${stderr.trim().split("\n").at(-1)}`);
  return [...stdout.toString().matchAll(COMMENT)].map(
    ([, priority = "2", title = "", file = "", start, end, body = ""]) => ({
      source: "codex review",
      severity: SEVERITIES[Number(priority)] ?? "low",
      title,
      body: body.replace(/^ {2}/gm, "").trim(),
      file: file.replace(`${folder}/`, ""),
      line_start: Number(start),
      line_end: Number(end),
    }),
  );
}
