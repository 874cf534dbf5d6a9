import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Coverage, ReviewResult } from "../../contract/review.ts";
import { generatedPaths } from "../../git/attributes.ts";
import type { Difference } from "../../git/differences.ts";
import { type DiffLine, diffLines } from "../../git/line-diff.ts";
import { onDisk } from "../../git/names.ts";
import type { Blob } from "../../git/reader.ts";
import { MAX_FILE_BYTES } from "../../git/snapshot.ts";
import { fingerprint, workingFingerprint } from "../../jobs/view.ts";
import { decode } from "../../system/text/encoding.ts";
import type { Change } from "./change.ts";
import { headerOf } from "./diff-header.ts";
import { coverageOfOmitted, pathOf, reasonToSkip, TOO_LARGE } from "./skipping.ts";
import { sourceOf } from "./source.ts";
import type { FileDiff } from "./split.ts";

const LFS_POINTER = /^version https:\/\/git-lfs\S+\noid \S+\nsize \d+\n$/;

/** A change, sorted into what goes to the reviewer and what does not. */
export interface ReviewInput {
  diffs: FileDiff[];
  /** The files that are skipped, or that could not be read. */
  left: Coverage[];
  secrets: ReviewResult["secrets"];
  fingerprints: [string, string | null][];
  /** A folder with the reviewed version of each file that is not the checked-out one. */
  exported?: string;
  /** False when there is nothing but skipped files and new, empty ones. */
  hasSubstance: boolean;
}

/** `onSize` hears the running total of characters, and may throw to stop a change that is too large. */
export async function gatherInput(
  change: Change,
  scratch: string,
  onSize: (characters: number) => void,
): Promise<ReviewInput> {
  const { store, blobs, target, omitted } = change;
  const generated = await generatedPaths(
    store,
    blobs,
    target.base,
    [...change.differences.map(pathOf), ...omitted.map(({ path }) => path)],
    scratch,
  );
  const material: ReviewInput = {
    diffs: [],
    left: omitted.map((entry) => coverageOfOmitted(store.root, entry, generated)),
    secrets: [],
    fingerprints: [],
    hasSubstance: false,
  };
  const leave = (file: string, reason: string): void =>
    void material.left.push({ file, status: reason === TOO_LARGE ? "failed" : "skipped", reason });

  const wanted = change.differences.filter((difference) => {
    const file = pathOf(difference);
    if (omitted.some(({ path }) => path === file)) return false;
    const reason = reasonToSkip(difference, generated);
    if (reason) leave(file, reason);
    if (reason === "secrets" && !difference.before) {
      material.secrets.push({ file, line: null, kind: "credential file" });
    }
    return !reason;
  });

  let size = 0;
  function take(difference: Difference, oldBlob?: Blob, newBlob?: Blob): void {
    const file = pathOf(difference);
    const shownBlob = (newBlob ?? oldBlob) as Blob;
    if ([oldBlob, newBlob].some((blob) => blob && blob.size > MAX_FILE_BYTES)) {
      return leave(file, decode(shownBlob.bytes) ? TOO_LARGE : "binary");
    }
    const [before, after] = [oldBlob && sourceOf(oldBlob), newBlob && sourceOf(newBlob)];
    if (!(newBlob ? after : before)) return leave(file, "binary");
    if (LFS_POINTER.test((after ?? before)?.text ?? "")) return leave(file, "git-lfs");

    const hunks = diffLines(before?.lines ?? [], after?.lines ?? []);
    const row = ({ mark, number }: DiffLine): string =>
      `${number} ${mark}${(mark === "-" ? before : after)?.shown[number - 1]}`;
    const diff = {
      file,
      header: headerOf(difference, before, after),
      hunks: hunks.map((hunk) => hunk.map(row).join("\n")),
    };
    material.diffs.push(diff);
    if (difference.before || hunks.length > 0) material.hasSubstance = true;
    size += diff.hunks.reduce((total, hunk) => total + hunk.length, diff.header.length);
    onSize(size);

    for (const { kind, line, last } of after?.secrets ?? []) {
      if (hunks.some((hunk) => hunk.some(({ mark, number }) => mark === "+" && number >= line && number <= last))) {
        material.secrets.push({ file, line, kind });
      }
    }
    const print = after ? fingerprint(after.text) : null;
    material.fingerprints.push([file, print]);
    if (
      after &&
      target.head !== "working-tree" &&
      print !== workingFingerprint(store.root, file) &&
      !file.split("/").includes("..")
    ) {
      material.exported = join(scratch, "reviewed");
      mkdirSync(onDisk(material.exported, dirname(file)), { recursive: true });
      writeFileSync(onDisk(material.exported, file), `${after.shown.join("\n")}\n`);
    }
  }

  // Blobs are handled as they stream in, so only one file's two versions are in memory at a time.
  let oldBlob: Blob | undefined;
  await blobs.each(
    wanted.flatMap(({ before, after }) => [before?.id ?? "", after?.id ?? ""]),
    MAX_FILE_BYTES,
    (blob, index) => {
      const difference = wanted[index >> 1] as Difference;
      if (!blob && (index % 2 === 0 ? difference.before : difference.after)) {
        throw new Error(`git has no content for ${pathOf(difference)}`);
      }
      if (index % 2 === 0) oldBlob = blob;
      else take(difference, oldBlob, blob);
    },
  );
  material.hasSubstance ||= material.left.some(({ status }) => status === "failed");
  return material;
}
