import type { Coverage } from "../../contract/review.ts";
import type { Difference } from "../../git/differences.ts";
import { pathOf } from "../../git/differences.ts";
import { MAX_FILE_BYTES, type Snapshot } from "../../git/snapshot.ts";
import { SUBMODULE_MODE } from "../../git/submodules.ts";
import { isCredentialFile } from "../../system/text/secrets.ts";

const LOCKFILE =
  /(^|\/)(package-lock\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|packages\.lock\.json|go\.sum|gradle\.lockfile|Package\.resolved|\.terraform\.lock\.hcl|bun\.lockb?|(yarn|Cargo|Gemfile|composer|poetry|Pipfile|uv|pdm|flake|mix|pubspec|Podfile|deno)\.lock)$/;
const BUILT = /\.(min\.(js|css)|([cm]?js|css)\.map)$/;

export const TOO_LARGE = `larger than ${MAX_FILE_BYTES / 1e6} MB`;

const MISSING_COMMITS = "the submodule's commits are not here: run `git submodule update --init`";

/** Why a file is left out, as far as its name and the base's attributes tell. */
export function reasonToSkip(difference: Difference, generated: Set<string>): string | undefined {
  const { before, after } = difference;
  const path = pathOf(difference);
  if (isCredentialFile(path) || (before && isCredentialFile(before.path))) return "secrets";
  const pointers = [before, after].filter((version) => version?.mode === SUBMODULE_MODE);
  if (pointers.length > 0) return pointers.length === 2 ? MISSING_COMMITS : "submodule";
  if (LOCKFILE.test(path)) return "lockfile";
  return generated.has(path) || BUILT.test(path) ? "generated" : undefined;
}

export function isSkippedByName(path: string): boolean {
  return reasonToSkip({ after: { path, mode: "", id: "" } }, new Set()) !== undefined;
}

export function reasonOfOmitted({ path, reason }: Snapshot["omitted"][number], generated: Set<string>): string {
  if (reason === "nested repository") return reason;
  return (
    reasonToSkip({ after: { path, mode: "", id: "" } }, generated) ?? (reason === "too large" ? TOO_LARGE : reason)
  );
}

/** A file that should have been reviewed has failed, and makes the review incomplete. */
export function leftOut(file: string, reason: string): Coverage {
  return { file, status: [TOO_LARGE, MISSING_COMMITS, "unreadable"].includes(reason) ? "failed" : "skipped", reason };
}
