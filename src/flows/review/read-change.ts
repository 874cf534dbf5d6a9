import { BlobReader } from "../../git/reader.ts";
import type { Repository } from "../../git/repository.ts";
import type { PlanContext } from "../flow.ts";
import { type Asked, type Change, captureBranchInstead, captureChange, checkPaths } from "./change.ts";
import { gatherInput, type ReviewInput } from "./input.ts";

/** Settles what a review is about, and reads it. */
export async function readChange(
  repository: Repository,
  request: Asked,
  { scratch, captured, atEnd }: PlanContext,
  capacity: number,
): Promise<{ change: Change; reviewInput: ReviewInput }> {
  const first = captured ?? (await captureChange(repository, request, scratch));
  const blobs = new BlobReader(first.store);
  atEnd(() => blobs.close());
  let change = { ...first, blobs };
  let reviewInput = await gatherInput(change, scratch, capacity);

  // A stray binary, or the empty file that `> review.md` makes, must not stand in for the branch's real change.
  const branch = reviewInput.hasSubstance ? undefined : await captureBranchInstead(first, request);
  if (branch) {
    const { left, secrets } = reviewInput;
    change = { ...branch, blobs };
    reviewInput = await gatherInput(change, scratch, capacity);
    const rows = [...reviewInput.diffs, ...reviewInput.left];
    reviewInput.left.push(...left.filter(({ file }) => !rows.some((row) => row.file === file)));
    reviewInput.secrets.push(
      ...secrets.filter(({ file }) => !reviewInput.secrets.some((other) => other.file === file)),
    );
  }
  await checkPaths(change, request);
  if (request.input.path?.length) change.target.description += `, in ${request.input.path.join(" ")} only`;
  return { change, reviewInput };
}
