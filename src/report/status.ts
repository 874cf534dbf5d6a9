import { isFinal, type Job } from "../contract/job.ts";
import { oneLine } from "../system/text/format.ts";
import { formatDuration } from "../system/time.ts";
import { fenced, table } from "./markdown.ts";

export type Row = Pick<
  Job,
  "id" | "kind" | "label" | "worker" | "state" | "created_at" | "activity" | "error" | "unread"
>;

/** A compact table. A host shows Markdown, where only a fence keeps the columns. */
export function renderStatus(rows: Row[], asMarkdown: boolean): string {
  const cells = rows.map((row) => [
    row.id,
    row.kind,
    oneLine(row.label ?? "-", 24),
    row.worker ?? "-",
    row.state + (row.unread ? ", unread" : ""),
    row.created_at.startsWith("1970") ? "-" : formatDuration(Date.now() - Date.parse(row.created_at)),
    oneLine((isFinal(row.state) ? row.error?.kind : row.activity) ?? "", 60),
  ]);
  const text = table([["JOB", "KIND", "LABEL", "WORKER", "STATE", "AGE", "NOW"], ...cells]).join("\n");
  return asMarkdown ? fenced(text) : text;
}
