import type { Labelled } from "./judge.ts";

/** A Markdown table with a row for each source. A defect counts once, however many findings are about it. */
export function table(cases: Labelled[][], sources: string[]): string {
  const defectsOf = (source?: string): number =>
    cases.reduce((total, findings) => {
      const real = findings.filter((finding) => finding.truth === "defect" && (!source || finding.source === source));
      return total + new Set(real.map(({ group }) => group)).size;
    }, 0);
  const share = (some: Labelled[], truth: Labelled["truth"]): string => {
    const matching = some.filter((finding) => finding.truth === truth).length;
    return `${matching} of ${some.length}${some.length > 0 ? ` (${Number(((100 * matching) / some.length).toFixed(1))}%)` : ""}`;
  };
  const rows = sources.map((source) => {
    const own = cases.flat().filter((finding) => finding.source === source);
    const grave = own.filter(({ severity }) => severity !== "low");
    return [
      source,
      `${defectsOf(source)} of ${defectsOf()}`,
      share(grave, "defect"),
      share(own, "minor"),
      share(own, "false"),
    ];
  });
  const head = ["Reviewer", "Defects found", "Real, of medium and above", "Minor", "False"];
  return [head, head.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");
}
