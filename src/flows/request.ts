import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import type { Input } from "../contract/fields.ts";
import type { JobKind } from "../contract/job.ts";
import type { Caller, Request } from "../contract/request.ts";
import { attempt, usage } from "../system/errors.ts";
import { realPath } from "../system/files/paths.ts";
import { MAX_INPUT_BYTES, readUserFile } from "../system/parsing/user-files.ts";

/** A supervisor runs elsewhere, so this settles everything that depends on where the caller stands. */
export function requestFor(kind: JobKind, given: Input, caller: Caller): Request {
  const input = { ...given, prompt: promptOf(given, caller), prompt_file: undefined };
  for (const field of ["schema", "transcript", "file"] as const) input[field] &&= pathOf(input[field], given, caller);
  return { kind, input, caller, cwd: folderOf(given, caller) };
}

export function folderOf({ cwd = "." }: Input, { workspace }: Caller): string {
  const folder = resolve(workspace, cwd);
  if (!attempt(() => statSync(folder).isDirectory())) throw usage(`${folder} is not a folder.`);
  return realPath(folder);
}

export function promptOf(input: Input, caller: Caller): string | undefined {
  const prompt = input.prompt_file ? readUserFile(pathOf(input.prompt_file, input, caller)) : input.prompt;
  if (input.prompt_file && !prompt?.trim()) throw usage(`${input.prompt_file} is empty.`);
  if (prompt && prompt.length > MAX_INPUT_BYTES) {
    throw usage(`The text is larger than the limit of ${MAX_INPUT_BYTES / 1e6} MB.`);
  }
  return prompt?.trim() ? prompt : undefined;
}

/** A file that the user names is looked for where they stand, and then under `--cwd`. */
function pathOf(file: string, { cwd = "." }: Input, { workspace }: Caller): string {
  const near = resolve(workspace, file);
  return existsSync(near) ? near : resolve(workspace, cwd, file);
}
