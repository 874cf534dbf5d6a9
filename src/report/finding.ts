import type { Finding } from "../contract/review.ts";
import { count, oneLine } from "../system/text/format.ts";
import { literal, prose, type Report } from "./blocks.ts";
import { proofReport } from "./proof.ts";
import { fileName } from "./text.ts";

export interface FindingOptions {
  /** Says who found it. */
  isPanel?: boolean;
  /** Says whether an earlier review had it. */
  isRepeat?: boolean;
}

const MAX_SOURCE_LINES = 12;
const MAX_SOURCE_WIDTH = 200;

export function findingReport(finding: Finding, options: FindingOptions = {}): Report {
  const { id, body, recommendation, also, proof } = finding;
  const others = also.map(({ worker, title, body: words, file, line_start }) => {
    const place = file ? `, at ${placeOf({ file, line_start })}` : "";
    return literal(`Also from ${worker}${place}: ${oneLine(`${title}. ${words}`)}`);
  });
  return {
    kind: "item",
    number: id,
    title: titleOf(finding, options),
    body: [
      { kind: "source", text: numberedSource(finding) },
      prose(body),
      recommendation && prose(`Fix:${/^(`|~){3}/.test(recommendation) ? "\n" : " "}${recommendation}`),
      others,
      proof && proofReport(proof),
    ],
  };
}

export function titleOf(finding: Finding, { isPanel, isRepeat }: FindingOptions): string {
  const tags = [
    finding.side === "old" && "removed code",
    isRepeat && finding.grounding !== "unverified" && finding.status.replace("_", " "),
    isPanel && `found by ${finding.found_by.join(" and ")}`,
    finding.verification?.replace("_", " "),
    finding.proof?.status.replace("_", " "),
  ].filter(Boolean);
  return findingLine(finding) + (tags.length > 0 ? `  (${tags.join(", ")})` : "");
}

type Place = Pick<Finding, "file"> & Partial<Pick<Finding, "line_start" | "line_end">>;

export function findingLine(finding: Place & Pick<Finding, "severity" | "title">): string {
  return `${finding.severity}  ${placeOf(finding)}  ${oneLine(finding.title)}`;
}

export function placeOf({ file, line_start, line_end = 0 }: Place): string {
  return fileName(file) + (line_start ? `:${line_start}${line_end > line_start ? `-${line_end}` : ""}` : "");
}

function numberedSource({ source, line_start, line_end }: Finding): string {
  const lines = source.slice(0, MAX_SOURCE_LINES);
  const margin = Math.min(
    MAX_SOURCE_WIDTH / 2,
    ...lines.filter((line) => line.trim()).map((line) => line.search(/\S/)),
  );
  const shown = lines.map((line, index) => {
    const text = line.length > MAX_SOURCE_WIDTH ? `${line.slice(0, MAX_SOURCE_WIDTH)}…` : line;
    return `${String(line_start + index).padStart(String(line_end).length)} | ${text.slice(margin)}`;
  });
  if (source.length > shown.length) shown.push(`… and ${count(source.length - shown.length, "more line")}`);
  return shown.join("\n");
}
