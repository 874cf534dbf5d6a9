import { isData } from "../../git/file-kinds.ts";
import { TandemError } from "../../system/errors.ts";
import { count, toJson } from "../../system/text/format.ts";
import type { ReviewInput } from "./input.ts";
import { leftOut } from "./skipping.ts";
import { type Piece, sizeOf, splitIntoParts } from "./split.ts";

const NAMED_FILES = 5;

/** Splits a review's diffs into at most `most` parts. Data files give way to code, and too much code is refused. */
export function partsWithinLimit(input: ReviewInput, most: number, largest: number): Piece[][] {
  const parts = input.overflow.length === 0 ? splitIntoParts(input.diffs, most, largest) : undefined;
  if (parts && parts.length <= most) return parts;
  const data = input.diffs.filter(({ file }) => isData(file)).sort((a, b) => sizeOf(b) - sizeOf(a));
  if (parts && data.length > 0) {
    const dropped = new Set(data.slice(0, Math.ceil(data.length / 2)));
    input.left.push(...[...dropped].map(({ file }) => leftOut(file, "large data")));
    input.diffs = input.diffs.filter((diff) => !dropped.has(diff));
    return partsWithinLimit(input, most, largest);
  }

  const largestFiles = [...input.diffs.map((diff): [string, number] => [diff.file, sizeOf(diff)]), ...input.overflow]
    .sort(([, a], [, b]) => b - a)
    .slice(0, NAMED_FILES)
    .map(([file, size]) => `${toJson(file)} (${Math.ceil(size / 1000)} KB)`);
  throw new TandemError(
    "too_large",
    `This change needs ${parts ? count(parts.length, "part") : `more than ${count(most, "part")}`}, and the limit is ${most}. Narrow it with --path, --commit or --scope, or raise limits.parts in the settings. Its largest files: ${largestFiles.join(", ")}.`,
  );
}
