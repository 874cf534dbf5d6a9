import { join } from "node:path";
import type { Step } from "../../changes/change-record.ts";
import { writeEdit } from "../../changes/file-edits.ts";
import { planMerge } from "../../changes/merge.ts";
import { allowsWriting } from "../../contract/request.ts";
import { foldersOf } from "../../git/names.ts";
import { isWithin } from "../../system/files/paths.ts";
import { TOOL_SETTINGS } from "../task/check.ts";
import type { Workplace } from "../task/workplace.ts";

/** Merges a proof's steps into the files, all or none, with no more rights than a rescuer has. Returns why not, if not. */
export async function mergeProof(
  { admitted, target }: Workplace,
  folder: string,
  steps: Step[],
  scratch: string,
): Promise<string | undefined> {
  const { workspace, guarded, request } = admitted;
  const denied = steps.find(({ file }) => {
    const path = join(workspace, file);
    const isGuarded =
      guarded.some((other) => isWithin(other, path)) || TOOL_SETTINGS.includes(foldersOf(file)[0] ?? file);
    return isGuarded || !isWithin(admitted.folder, path) || !allowsWriting(request.caller.sandbox, path);
  });
  if (denied) return `it changes ${denied.file}, which this job may not write`;

  const root = target?.repository.root as string;
  const plan = await planMerge(root, [{ id: folder, move: { steps, madeFolders: [], removedFolders: [] } }], scratch);
  if (plan.conflicts.length > 0) return `it conflicts in ${plan.conflicts.join(", ")}`;
  writeEdit(root, plan);
  return undefined;
}
