import type { Job } from "../contract/job.ts";
import type { Finding, ReviewResult, Severity } from "../contract/review.ts";
import { bytesOf } from "../git/names.ts";
import { digest } from "../system/ids.ts";
import { VERSION } from "../system/loading/runtime.ts";
import { toPlain } from "./plain.ts";
import { proofReport } from "./proof.ts";

const LEVELS: Record<Severity, string> = { critical: "error", high: "error", medium: "warning", low: "note" };

const RULES = [
  ...Object.entries(LEVELS).map(([severity, level]) =>
    rule(severity, level, `A ${severity}-severity finding from a model's review`),
  ),
  rule("secret", "warning", "The change adds a secret"),
];

/** SARIF 2.1.0. An unverified finding has no place in the code, so it is a notification and not a result. */
export function toSarif(job: Job, result: ReviewResult | null): object {
  const { findings = [], secrets = [], coverage = [] } = result ?? {};
  const notice = (level: string, text: string): object => ({ level, message: { text } });
  const notifications = [
    ...(job.error ? [notice("error", job.error.message)] : []),
    ...(result?.declined ?? []).map((action) =>
      notice("warning", `The reviewer was not allowed to do this: ${action}`),
    ),
    ...coverage
      .filter(({ status }) => status === "failed")
      .map(({ file, reason }) => notice("error", `${file} could not be reviewed: ${reason}`)),
    ...findings
      .filter(({ grounding }) => grounding === "unverified")
      .map(({ file, title }) => notice("note", `Unverified, in ${file}: ${title}`)),
  ];
  const results = [
    ...findings.filter(({ grounding }) => grounding !== "unverified").map(resultOf),
    ...secrets.map(({ file, line, kind }) => ({
      ruleId: "tandem/secret",
      level: "warning",
      message: { text: `The change adds a secret: ${kind}.` },
      locations: [location(file, line ?? 1, line ?? 1)],
    })),
  ];
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "Tandem", semanticVersion: VERSION, rules: RULES } },
        invocations: [
          {
            executionSuccessful: job.state === "completed" && result?.verdict !== "incomplete",
            toolExecutionNotifications: notifications,
          },
        ],
        results,
      },
    ],
  };
}

function rule(name: string, level: string, text: string): object {
  return {
    id: `tandem/${name}`,
    shortDescription: { text },
    fullDescription: { text: `${text}.` },
    help: { text: `${text}.` },
    defaultConfiguration: { level },
  };
}

function resultOf(finding: Finding, index: number, all: Finding[]): object {
  const { severity, title, body, recommendation, file, side, proof, line_start, line_end } = finding;
  const removed = side === "old" && `This is about removed code, which was at line ${line_start}.`;
  // In SARIF, square brackets make a link.
  const text = [title, body, removed, recommendation && `Fix: ${recommendation}`, proof && toPlain(proofReport(proof))]
    .filter(Boolean)
    .join("\n\n")
    .replace(/[\\[\]]/g, "\\$&");
  return {
    ruleId: `tandem/${severity}`,
    level: LEVELS[severity],
    message: { text: text || "A finding with no text." },
    locations: [side === "old" ? location(file, 1, 1) : location(file, line_start, line_end)],
    partialFingerprints: { "tandemCode/v1": fingerprintOf(finding, all.slice(0, index)) },
    properties: {
      severity,
      confidence: finding.confidence,
      found_by: finding.found_by,
      verification: finding.verification,
      proof,
    },
  };
}

/** A model words a defect anew each time, so its title counts only where an earlier finding has the same code. */
function fingerprintOf(finding: Finding, earlier: Finding[]): string {
  const codeOf = ({ file, source, surroundings }: Finding): string =>
    [file, source.join("").replace(/\s/g, ""), surroundings].join("\0");
  const sharing = earlier.filter((other) => codeOf(other) === codeOf(finding));
  const namesakes = sharing.filter(({ title }) => title === finding.title).length;
  return digest(codeOf(finding) + (sharing.length > 0 ? `\0${finding.title}\0${namesakes}` : ""));
}

function location(file: string, startLine: number, endLine: number): object {
  const uri = bytesOf(file)
    .toString("latin1")
    .replace(/[^\w./~-]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`);
  return { physicalLocation: { artifactLocation: { uri, uriBaseId: "%SRCROOT%" }, region: { startLine, endLine } } };
}
