import { writeFileSync } from "node:fs";
import type { TaskResult } from "../../src/contract/job.ts";
import { block } from "../../src/flows/prompt.ts";
import { digest } from "../../src/system/ids.ts";
import { closed } from "../../src/system/parsing/schema.ts";
import { type Reported, tandem } from "./reviewers.ts";

export interface Label {
  id: number;
  truth: "defect" | "minor" | "false";
  /** The same for findings about the same defect. */
  group: string;
}

export type Labelled = Reported & Label;

const LABEL = closed(
  { id: { type: "integer" }, truth: { enum: ["defect", "minor", "false"] }, group: { type: "string" } },
  ["id", "truth", "group"],
);

export async function judge(folder: string, findings: Reported[], worker: string): Promise<Labelled[]> {
  if (findings.length === 0) return [];
  const schema = `${folder}.schema.json`;
  writeFileSync(schema, JSON.stringify(closed({ labels: { type: "array", items: LABEL } }, ["labels"])));
  const { result } = await tandem(folder, ["ask", "--with", worker, "--schema", schema, "-"], judgePrompt(findings));
  return withLabels(findings, ((result as TaskResult).data as { labels: Label[] }).labels);
}

/** The judge sees neither a finding's source nor its severity, and the order tells nothing. */
export function judgePrompt(findings: Reported[]): string {
  const rows = shuffled(findings).map(({ file, line_start, line_end, title, body }, id) =>
    JSON.stringify({ id, file, lines: `${line_start}-${line_end}`, title, body }).replaceAll("`", ""),
  );
  return `Label these review findings about the change that \`git diff main HEAD\` shows. Read the code for each: believe no finding for being confident or detailed, or for being repeated.

- defect: the change brings it in, makes it reachable, or leaves it in the very thing that it sets out to do, and the author would fix it if they knew. It gives wrong behaviour, a crash, a broken build or test, lost data, a security hole, a leak or a noticeable slowdown.
- minor: true, but cosmetic, harmless, out of any caller's reach, plainly intended, or older than the change.
- false: the code does not do what the finding says.

Give findings about the same defect the same group, a few words with dashes, and the same label unless one of them is wrong. Defects that need separate fixes have separate groups. Label every finding, as {"labels": [{"id": 0, "truth": "defect", "group": "…"}]}.

${block("findings", rows.join("\n"))}`;
}

export function withLabels(findings: Reported[], labels: Label[]): Labelled[] {
  return shuffled(findings).map((finding, id) => {
    const label = labels.find((candidate) => candidate.id === id);
    if (!label) throw new Error(`The judge gave no label for "${finding.title}".`);
    return { ...finding, ...label };
  });
}

function shuffled(findings: Reported[]): Reported[] {
  return findings.toSorted((a, b) => digest(a.title + a.body).localeCompare(digest(b.title + b.body)));
}
