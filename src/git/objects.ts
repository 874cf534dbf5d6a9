import { bytesOf, splitNames } from "./names.ts";
import { type Git, git } from "./repository.ts";

export interface Blob {
  size: number;
  /** Only the first bytes, when the blob is larger than the limit. */
  bytes: Buffer;
}

export const SAMPLE_BYTES = 8000;

/** Reads blobs, named by id or as `tree:path`, with one process. `handle` gets undefined for one that is not there. */
export async function eachBlob(
  place: Git,
  names: string[],
  limit: number,
  handle: (blob: Blob | undefined, index: number) => void,
): Promise<void> {
  if (names.length === 0) return;
  let header = "";
  let index = 0;
  let current: { isBlob: boolean; blob: Blob; read: number } | undefined;

  function consume(chunk: Buffer): Buffer {
    if (current) {
      // The content is followed by a line feed.
      const length = Math.min(chunk.length, current.blob.size + 1 - current.read);
      if (current.read < current.blob.bytes.length) chunk.copy(current.blob.bytes, current.read, 0, length);
      current.read += length;
      if (current.read > current.blob.size) {
        handle(current.isBlob ? current.blob : undefined, index++);
        current = undefined;
      }
      return chunk.subarray(length);
    }
    const end = chunk.indexOf(10);
    header += chunk.toString("latin1", 0, end < 0 ? chunk.length : end);
    if (end < 0) return chunk.subarray(chunk.length);
    const [, type, digits] = /^[0-9a-f]+ (\w+) (\d+)$/.exec(header) ?? [];
    const size = Number(digits);
    if (type)
      current = {
        isBlob: type === "blob",
        blob: { size, bytes: Buffer.allocUnsafe(size > limit ? SAMPLE_BYTES : size) },
        read: 0,
      };
    else handle(undefined, index++);
    header = "";
    return chunk.subarray(end + 1);
  }

  let failure: unknown;
  const input = bytesOf(names.map((name) => `${/[\r\n]/.test(name) ? "" : name}\n`).join(""));
  const onData = (chunk: Buffer): void => {
    try {
      for (let rest = chunk; rest.length > 0 && !failure; ) rest = consume(rest);
    } catch (error) {
      failure = error;
    }
  };
  await git(place, ["cat-file", "--batch", "--buffer"], { input, onData });
  if (failure) throw failure;
}

export interface Version {
  path: string;
  /** As git writes it: 100644, 100755, 120000 for a link, 160000 for a submodule. */
  mode: string;
  id: string;
}

export interface Difference {
  before?: Version;
  after?: Version;
}

/** The files that differ between two trees. Plumbing, so the user's diff settings play no part. */
export async function differences(
  place: Git,
  trees: [string, string],
  { renames = false, paths = [] as string[], cwd = place.root } = {},
): Promise<Difference[]> {
  const args = [
    "diff-tree",
    "-r",
    "-z",
    "--raw",
    "--ignore-submodules=none",
    renames ? "-M" : "--no-renames",
    ...trees,
    "--",
    ...paths,
  ];
  const fields = splitNames(await git(place, args, { cwd }));
  const found: Difference[] = [];
  for (let at = 0; at < fields.length; ) {
    const [oldMode = "", newMode = "", oldId = "", newId = "", status = ""] = (fields[at++] as string)
      .slice(1)
      .split(" ");
    const oldPath = fields[at++] as string;
    const newPath = status.startsWith("R") ? (fields[at++] as string) : oldPath;
    found.push({
      before: status === "A" ? undefined : { path: oldPath, mode: oldMode, id: oldId },
      after: status === "D" ? undefined : { path: newPath, mode: newMode, id: newId },
    });
  }
  return found;
}
