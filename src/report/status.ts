import type { Job } from "../contract/job.ts";
import { SEVERITIES } from "../contract/review.ts";
import { oneLine } from "../system/text/format.ts";
import { formatDuration } from "../system/time.ts";
import { columns, type Report } from "./blocks.ts";
import { headlineOf } from "./job.ts";
import { tally } from "./review.ts";
import { fixTally } from "./task.ts";

export type Row = Omit<Job, "pid" | "usage">;

const HEAD = ["JOB", "KIND", "LABEL", "WORKER", "STATE", "AGE", "RESULT", "ABOUT"];

export function statusReport(rows: Row[]): Report {
  const cells = rows.map((row) => [
    row.id,
    row.kind,
    oneLine(row.label ?? "-", 24),
    row.worker ?? "-",
    row.state + (row.unread ? ", unread" : ""),
    row.created_at.startsWith("1970") ? "-" : formatDuration(Date.now() - Date.parse(row.created_at)),
    oneLine(outcomeOf(row), 60),
    oneLine(row.about ?? (row.result && "target" in row.result ? row.result.target : ""), 70),
  ]);
  const optional = rows.some(({ label }) => label) ? ["KIND", "WORKER"] : ["KIND", "LABEL", "WORKER"];
  return columns(
    [HEAD, ...cells],
    optional.map((name) => HEAD.indexOf(name)),
  );
}

function outcomeOf(row: Row): string {
  const { state, result, error, activity } = row;
  if (state !== "completed" && state !== "waiting") return error?.kind ?? activity ?? "-";
  if (!result || !("verdict" in result)) {
    if (state === "waiting" || !result || "tasks" in result || !result.work || !result.fixes?.length)
      return headlineOf(row).toLowerCase();
    return `${result.work === "applied" ? "" : `${result.work}: `}${fixTally(result.fixes)}`;
  }
  const kinds = result.findings.map(({ grounding, severity }) => (grounding === "unverified" ? grounding : severity));
  const proved = result.findings.filter(({ proof }) => proof?.status === "proved").length;
  const found = tally(kinds, [...SEVERITIES, "unverified"]) + (proved > 0 ? ` (${proved} proved)` : "");
  if (result.verdict === "incomplete") return found ? `incomplete, ${found}` : "incomplete";
  if (found) return found;
  if (result.declined.length > 0) return `no findings, ${result.declined.length} declined`;
  return result.coverage.some(({ status }) => status === "reviewed") ? "no findings" : "nothing to review";
}
