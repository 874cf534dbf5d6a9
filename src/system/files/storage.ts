import {
  closeSync,
  fsyncSync,
  linkSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { attempt, hasCode, refusal } from "../errors.ts";

/** The version of every record that Tandem stores. docs/settings.md describes the formats. */
const FORMAT = 1;

/** Makes a folder, and its parents, that only the user can open. */
export function makeFolder(path: string): string {
  mkdirSync(path, { recursive: true, mode: 0o700 });
  return path;
}

export function listFolder(path: string): string[] {
  return attempt(() => readdirSync(path)) ?? [];
}

export function remove(path: string): void {
  rmSync(path, { recursive: true, force: true, maxRetries: 3 });
}

export interface WriteOptions {
  /** Keep the file if it exists: of many writers, exactly one succeeds. */
  once?: boolean;
  /** Wait until the content is on the disk. */
  durable?: boolean;
}

/** Readers see the old content or the new, never a part. Returns false when `once` found the file taken. */
export function writeAtomic(path: string, content: string | Buffer, { once, durable }: WriteOptions = {}): boolean {
  makeFolder(dirname(path));
  const draft = `${path}.${process.pid}.tmp`;
  const descriptor = openSync(draft, "w", 0o600);
  try {
    try {
      writeFileSync(descriptor, content);
      if (durable) fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    (once ? linkSync : renameSync)(draft, path);
    return true;
  } catch (error) {
    if (once && hasCode(error, "EEXIST")) return false;
    throw error;
  } finally {
    rmSync(draft, { force: true });
  }
}

export function writeRecord(path: string, record: object, options?: WriteOptions): boolean {
  return writeAtomic(path, JSON.stringify({ format: FORMAT, ...record }), options);
}

/** Undefined when there is no such record. Throws when there is one and it cannot be read. */
export function readRecord<T>(path: string): T | undefined {
  let parsed: { format?: number } | undefined;
  try {
    parsed = JSON.parse(readFileSync(path, "utf8"));
  } catch (error) {
    if (hasCode(error, "ENOENT", "ENOTDIR")) return undefined;
    if (!(error instanceof SyntaxError)) throw error;
  }
  const { format, ...record } = parsed ?? {};
  if (typeof format !== "number") throw refusal(`The record ${path} is damaged.`);
  if (format > FORMAT) throw refusal(`The record ${path} was written by a newer Tandem. Update this one.`);
  return record as T;
}
