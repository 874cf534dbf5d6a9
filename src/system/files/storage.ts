import {
  closeSync,
  existsSync,
  fsyncSync,
  linkSync,
  mkdirSync,
  openSync,
  type PathLike,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { attempt, hasCode, refusal } from "../errors.ts";
import { platform } from "../platform/index.ts";

/** The version of every record that Tandem stores. docs/settings.md describes the formats. */
const FORMAT = 1;
const PIECE_ITEMS = 250;
const BUSY_PAUSES_MS = [5, 10, 20, 50, 100, 200, 400, 800, 1600];

/** Makes a folder, and its parents, that only the user can open. */
export function makeFolder(path: string): string {
  mkdirSync(path, { recursive: true, mode: 0o700 });
  return path;
}

export function listFolder(path: string): string[] {
  return attempt(() => readdirSync(path)) ?? [];
}

/** The paths of all that is below a folder, at any depth. */
export function pathsUnder(folder: string): string[] {
  const names = attempt(() => readdirSync(folder, { recursive: true, encoding: "utf8" })) ?? [];
  return names.map((name) => join(folder, name));
}

export function remove(path: string): void {
  rmSync(path, { recursive: true, force: true, maxRetries: 3 });
}

/** Replaces `to` in one step. Windows refuses that while a reader or a virus scanner has either file open. */
export function rename(from: PathLike, to: PathLike): void {
  retryWhileBusy(() => renameSync(from, to));
}

export interface WriteOptions {
  /** Keep the file if it exists: of many writers, exactly one succeeds. */
  once?: boolean;
  /** Wait until the content is on the disk. */
  durable?: boolean;
}

/** Readers see the old content or the new, never a part. Returns false when `once` found the file taken. */
export function writeAtomic(
  path: string,
  content: string | Buffer | Generator<string>,
  { once, durable }: WriteOptions = {},
): boolean {
  makeFolder(dirname(path));
  const draft = `${path}.${process.pid}.tmp`;
  const descriptor = openSync(draft, "w", 0o600);
  try {
    try {
      for (const piece of typeof content === "string" || Buffer.isBuffer(content) ? [content] : content)
        writeFileSync(descriptor, piece);
      if (durable) fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    (once ? linkSync : rename)(draft, path);
    return true;
  } catch (error) {
    if (once && hasCode(error, "EEXIST")) return false;
    throw error;
  } finally {
    if (existsSync(draft)) unlinkSync(draft);
  }
}

export function writeRecord(path: string, record: object, options?: WriteOptions): boolean {
  return writeAtomic(path, JSON.stringify({ format: FORMAT, ...record }), options);
}

/** The same as `writeRecord` with `list` under `key`, but never holds all of a long list's text in memory. */
export function writeLongRecord(
  path: string,
  record: object,
  [key, list]: [string, unknown[]],
  options?: WriteOptions,
): boolean {
  function* pieces(): Generator<string> {
    yield `${JSON.stringify({ format: FORMAT, ...record }).slice(0, -1)},${JSON.stringify(key)}:[`;
    for (let at = 0; at < list.length; at += PIECE_ITEMS) {
      yield (at > 0 ? "," : "") + JSON.stringify(list.slice(at, at + PIECE_ITEMS)).slice(1, -1);
    }
    yield "]}";
  }
  return writeAtomic(path, pieces(), options);
}

/** Undefined when there is no such record. Throws when there is one and it cannot be read. */
export function readRecord<T>(path: string): T | undefined {
  let parsed: { format?: number } | undefined;
  try {
    parsed = JSON.parse(retryWhileBusy(() => readFileSync(path, "utf8")));
  } catch (error) {
    if (hasCode(error, "ENOENT", "ENOTDIR")) return undefined;
    if (!(error instanceof SyntaxError)) throw error;
  }
  const { format, ...record } = parsed ?? {};
  if (typeof format !== "number") throw refusal(`The record ${path} is damaged.`);
  if (format > FORMAT) throw refusal(`The record ${path} was written by a newer Tandem. Update this one.`);
  return record as T;
}

export function sleepSync(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

function retryWhileBusy<T>(work: () => T): T {
  for (const pause of BUSY_PAUSES_MS) {
    try {
      return work();
    } catch (error) {
      if (!hasCode(error, ...platform.busyCodes)) throw error;
      sleepSync(pause);
    }
  }
  return work();
}
