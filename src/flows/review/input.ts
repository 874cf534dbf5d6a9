import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Coverage, ReviewResult } from "../../contract/review.ts";
import { generatedPaths } from "../../git/attributes.ts";
import type { Difference } from "../../git/differences.ts";
import { pathOf, pathsOf } from "../../git/differences.ts";
import { isData, isLargeData } from "../../git/file-kinds.ts";
import { LineDiffer, type LineEdit } from "../../git/line-diff.ts";
import { onDisk } from "../../git/names.ts";
import { prefetch } from "../../git/partial-clone.ts";
import type { Blob } from "../../git/reader.ts";
import { MAX_FILE_BYTES } from "../../git/snapshot.ts";
import { fingerprint, workingFingerprint } from "../../jobs/view.ts";
import { decode } from "../../system/text/encoding.ts";
import { count } from "../../system/text/format.ts";
import type { Change } from "./change.ts";
import { headerOf } from "./diff-header.ts";
import { addedSecrets, type FileChange, fileDiff } from "./file-diff.ts";
import { leftOut, reasonOfOmitted, reasonToSkip, TOO_LARGE } from "./skipping.ts";
import { linesOf, placedLines, type Source, sourceOf } from "./source.ts";
import { type FileDiff, sizeOf } from "./split.ts";
import { changedNames } from "./usages/definitions.ts";

const LFS_POINTER = /^version https:\/\/git-lfs\S+\noid \S+\nsize \d+\n$/;
/** Deleted files go by name alone past these sizes, of one and of all. */
const DELETED_FILE_CHARACTERS = 8000;
const ALL_DELETED_CHARACTERS = 24_000;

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
  /** The files that came after the capacity was used up, with a guess at their diffs' sizes. */
  overflow: [file: string, size: number][];
}

/** `capacity` is the most characters of diff that a review can take. */
export async function gatherInput(change: Change, scratch: string, capacity: number): Promise<ReviewInput> {
  const { repository, store, blobs, baseTree, tree, omitted } = change;
  const paths = [...change.differences.map(pathOf), ...omitted.map(({ path }) => path)];
  const generated = await generatedPaths(store, blobs, baseTree, paths, scratch);
  const left = omitted.map((entry) => leftOut(entry.path, reasonOfOmitted(entry, generated)));
  const input: ReviewInput = { diffs: [], left, secrets: [], fingerprints: [], hasSubstance: false, overflow: [] };
  const leave = (file: string, reason: string): void => void left.push(leftOut(file, reason));
  const isOmitted = new Set(omitted.map(({ path }) => path));

  const wanted = change.differences.filter((difference) => {
    const file = pathOf(difference);
    if (isOmitted.has(file)) return false;
    const reason = reasonToSkip(difference, generated);
    if (reason) leave(file, reason);
    return !reason;
  });
  const isNew = (file: string): boolean => !change.differences.some(({ before }) => before?.path === file);
  for (const { file, reason } of left) {
    if (reason === "secrets" && isNew(file)) input.secrets.push({ file, line: null, kind: "credential file" });
  }
  if (wanted.length > 0) {
    await prefetch(repository, store, [baseTree, tree], wanted.flatMap(pathsOf));
  }
  const edits = await editsOf(change, wanted, scratch);

  const used = { code: 0, data: 0, deleted: 0 };
  await eachPair(change, wanted, (difference, oldBlob, newBlob) => {
    const file = pathOf(difference);
    const shownBlob = (newBlob ?? oldBlob) as Blob;
    if (isTooLarge(oldBlob, newBlob) || (!oldBlob && isLargeData(file, shownBlob.size))) {
      return leave(
        file,
        !decode(shownBlob.bytes) ? "binary" : isLargeData(file, shownBlob.size) ? "large data" : TOO_LARGE,
      );
    }
    if (used.code > capacity) return void input.overflow.push([file, (newBlob?.size ?? 0) - (oldBlob?.size ?? 0)]);
    const [before, after] = [oldBlob && sourceOf(file, oldBlob), newBlob && sourceOf(file, newBlob)];
    if (!(newBlob ? after : before)) return leave(file, "binary");
    if (LFS_POINTER.test((after ?? before)?.text ?? "")) return leave(file, "git-lfs");

    const whole = { oldStart: 0, oldEnd: before?.lines.length ?? 0, newStart: 0, newEnd: after?.lines.length ?? 0 };
    const own = before && after ? (edits.get(file) ?? []) : whole.oldEnd + whole.newEnd > 0 ? [whole] : [];
    const fileChange: FileChange = { difference, before, after, edits: own };
    input.secrets.push(...addedSecrets(fileChange));
    if (after?.numbers && own.length === 0 && difference.before?.path === file) return leave(file, "notebook output");
    const isNameEnough =
      !after && (shownBlob.size > DELETED_FILE_CHARACTERS || (used.deleted += shownBlob.size) > ALL_DELETED_CHARACTERS);
    const diff = isNameEnough
      ? {
          file,
          header: headerOf(difference, before, after, `${count(whole.oldEnd, "line")}, not shown`),
          hunks: [],
          isNameOnly: true,
        }
      : fileDiff(fileChange);
    const kind = isData(file) ? "data" : "code";
    if (isLargeData(file, sizeOf(diff)) || (kind === "data" && used.data > capacity)) return leave(file, "large data");
    used[kind] += sizeOf(diff);

    input.diffs.push({ ...diff, names: changedNames(fileChange) });
    input.hasSubstance ||= difference.before !== undefined || own.length > 0;
    noteVersion(input, change, file, after, scratch);
  });
  input.hasSubstance ||= left.some(({ status }) => status === "failed");
  return input;
}

async function editsOf(change: Change, differences: Difference[], scratch: string): Promise<Map<string, LineEdit[]>> {
  const differ = new LineDiffer(scratch);
  const modified = differences.filter(({ before, after }) => before && after && before.id !== after.id);
  await eachPair(change, modified, (difference, oldBlob, newBlob) => {
    const file = pathOf(difference);
    const [before, after] = [oldBlob, newBlob].map((blob) => blob && linesOf(file, blob));
    if (before && after && !isTooLarge(oldBlob, newBlob)) differ.add(file, before.lines, after.lines);
  });
  return differ.edits();
}

/** Blobs are handled as they stream in, so only one file's two versions are in memory at a time. */
function eachPair(
  { blobs }: Change,
  differences: Difference[],
  handle: (difference: Difference, oldBlob?: Blob, newBlob?: Blob) => void,
): Promise<void> {
  let oldBlob: Blob | undefined;
  const ids = differences.flatMap(({ before, after }) => [before?.id ?? "", after?.id ?? ""]);
  return blobs.each(ids, MAX_FILE_BYTES, (blob, index) => {
    const difference = differences[index >> 1] as Difference;
    if (!blob && ids[index]) throw new Error(`git has no content for ${pathOf(difference)}`);
    if (index % 2 === 0) oldBlob = blob;
    else handle(difference, oldBlob, blob);
  });
}

function isTooLarge(...blobs: (Blob | undefined)[]): boolean {
  return blobs.some((blob) => blob && blob.size > MAX_FILE_BYTES);
}

/** Records which version of a file is reviewed, and writes that out for the reviewer if another is checked out. */
function noteVersion(
  input: ReviewInput,
  { target, store }: Change,
  file: string,
  after: Source | undefined,
  scratch: string,
): void {
  const print = after ? fingerprint(after.text) : null;
  input.fingerprints.push([file, print]);
  if (!after || target.head === "working-tree" || file.split("/").includes("..")) return;
  if (print === workingFingerprint(store.root, file)) return;
  input.exported = join(scratch, "reviewed");
  mkdirSync(onDisk(input.exported, dirname(file)), { recursive: true });
  writeFileSync(onDisk(input.exported, file), `${placedLines(after).join("\n")}\n`);
}
