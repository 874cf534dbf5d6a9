import { closeSync, openSync, readSync } from "node:fs";
import type { Coverage } from "../../contract/review.ts";
import type { Difference } from "../../git/differences.ts";
import { onDisk } from "../../git/names.ts";
import { SAMPLE_BYTES } from "../../git/reader.ts";
import { MAX_FILE_BYTES, type Snapshot } from "../../git/snapshot.ts";
import { attempt } from "../../system/errors.ts";
import { decode } from "../../system/text/encoding.ts";
import { isCredentialFile } from "../../system/text/secrets.ts";

const LOCKFILE =
  /(^|\/)(package-lock\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|packages\.lock\.json|go\.sum|gradle\.lockfile|Package\.resolved|\.terraform\.lock\.hcl|bun\.lockb?|(yarn|Cargo|Gemfile|composer|poetry|Pipfile|uv|pdm|flake|mix|pubspec|Podfile|deno)\.lock)$/;
const BUILT = /\.(min\.(js|css)|([cm]?js|css)\.map)$/;

export const TOO_LARGE = `larger than ${MAX_FILE_BYTES / 1e6} MB`;

export function pathOf({ before, after }: Difference): string {
  return (after ?? before)?.path as string;
}

/** Why a file is left out, as far as its name and the base's attributes tell. */
export function reasonToSkip(difference: Difference, generated: Set<string>): string | undefined {
  const { before, after } = difference;
  const path = pathOf(difference);
  if (isCredentialFile(path) || (before && isCredentialFile(before.path))) return "secrets";
  if (before?.mode === "160000" || after?.mode === "160000") return "submodule";
  if (LOCKFILE.test(path)) return "lockfile";
  return generated.has(path) || BUILT.test(path) ? "generated" : undefined;
}

/** A file that is not in the snapshot has failed, unless it would have been skipped anyway. */
export function coverageOfOmitted(
  root: string,
  { path, reason }: Snapshot["omitted"][number],
  generated: Set<string>,
): Coverage {
  const byName = reasonToSkip({ after: { path, mode: "", id: "" } }, generated);
  const skip =
    reason === "nested repository"
      ? reason
      : (byName ?? (reason === "too large" && isBinary(root, path) ? "binary" : undefined));
  return skip
    ? { file: path, status: "skipped", reason: skip }
    : { file: path, status: "failed", reason: reason === "too large" ? TOO_LARGE : reason };
}

function isBinary(root: string, path: string): boolean | undefined {
  return attempt(() => {
    const [descriptor, sample] = [openSync(onDisk(root, path), "r"), Buffer.alloc(SAMPLE_BYTES)];
    readSync(descriptor, sample);
    closeSync(descriptor);
    return decode(sample) === undefined;
  });
}
