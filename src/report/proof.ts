import type { Proof } from "../contract/review.ts";
import { count, oneLine, printable } from "../system/text/format.ts";
import { code, literal, type Report } from "./blocks.ts";

const MAX_LINES = 6;
const MAX_WIDTH = 200;
/** Where test runners state a failure, from the most telling to the least. */
const FAILURES = [
  /^E {2,}\S/, // pytest
  /^\s*(?:error: (?:\|-|['"]|expect\()|expect\(.*\)\.)/, // node:test as TAP, bun, jest
  /^\s*(?:[\w.]*Assertion\w*(?:Error|Exception)\b|assertion\b.*failed|Failure\/Error:|Error: {2,}|Error: \t)/,
  /^\s+\w+_test\.go:\d+: \S|^panic: |panicked at /,
  /^\s*(?:Uncaught )?[\w.]*(?:Error|Exception)(?: \[\w+\])?: /,
  /\b(?:expected|assert\w*|want|FAIL\w*|not ok)\b/i,
];
/** Stack frames, source excerpts and the runners' own bookkeeping. */
const END =
  /^\s*(?:at |❯ |>? *\d+ ?\||(?:code|name|stack|Test): |note: run with|--- FAIL|FAIL\b|[-=_⎯]{5}|\S+\.py:\d+: )/;

export function proofReport({ status, reason, command, output, fix_patch }: Proof): Report {
  if (status === "not_reproduced") return literal(`Not reproduced, which does not refute it: ${oneLine(reason, 500)}`);
  if (status === "inconclusive") return literal(`The proof is inconclusive: ${oneLine(reason, 500)}`);
  return [
    literal(`Proved: this test fails, and passes with a fix of ${sizeOf(fix_patch)}.`),
    code([`$ ${oneLine(command, MAX_WIDTH)}`, ...failingAssertion(output)].join("\n")),
  ];
}

/** The few lines of a failing run that say what was expected and what came. With no known form, its last lines. */
export function failingAssertion(output: string): string[] {
  const lines = printable(output)
    .split("\n")
    .filter((line) => line.trim());
  const starts = FAILURES.map((failure) => lines.findIndex((line) => failure.test(line)));
  const rest = lines.slice(starts.find((index) => index >= 0) ?? -MAX_LINES);
  const end = rest.findIndex((line, index) => index > 0 && END.test(line));
  const shown = rest
    .slice(0, end < 0 ? undefined : end)
    .filter((line) => line.trim() !== "error: |-")
    .slice(0, MAX_LINES);
  const margin = Math.min(...shown.map((line) => line.search(/\S/)));
  return shown.map((line) => line.slice(margin, margin + MAX_WIDTH).trimEnd());
}

function sizeOf(patch: string): string {
  const files = patch.split(/^diff --git /m).filter(Boolean);
  const hunks = files.map((file) => file.split(/^@@/m).slice(1).join("")).join("");
  const lines = (sign: RegExp): number => hunks.match(sign)?.length ?? 0;
  return `+${lines(/^\+/gm)} -${lines(/^-/gm)} lines in ${count(files.length, "file")}`;
}
