import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { keepTail } from "../system/processes/streams.ts";
import { oneLine } from "../system/text/format.ts";
import { bytesOf } from "./names.ts";
import { type Git, startGit } from "./repository.ts";

export interface Blob {
  size: number;
  /** Only the first bytes, when the blob is larger than the limit. */
  bytes: Buffer;
}

export const SAMPLE_BYTES = 8000;

interface Order {
  count: number;
  done: number;
  limit: number;
  handle(blob: Blob | undefined, index: number): void;
  resolve(): void;
  reject(error: unknown): void;
}

/** Reads blobs through one `git cat-file`, since starting a process costs more than a small review's reading. */
export class BlobReader {
  readonly #git: ChildProcessWithoutNullStreams;
  readonly #orders: Order[] = [];
  #failure?: unknown;
  #header = "";
  #current?: { isBlob: boolean; blob: Blob; read: number };

  constructor(place: Git) {
    this.#git = startGit(place, ["cat-file", "--batch"]);
    const stderr = keepTail(300, this.#git.stderr);
    this.#git.on("error", (error) => this.#fail(error));
    this.#git.on("close", () => this.#fail(new Error(`git cat-file ended: ${oneLine(stderr())}`)));
    this.#git.stdout.on("data", (chunk: Buffer) => {
      try {
        for (let rest = chunk; rest.length > 0 && this.#orders[0]; ) rest = this.#consume(rest, this.#orders[0]);
      } catch (error) {
        this.#fail(error);
      }
    });
  }

  /** Names are ids or `tree:path`. `handle` gets undefined for one that is not there. If it throws, the reader stops. */
  each(names: string[], limit: number, handle: Order["handle"]): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.#failure) return reject(this.#failure);
      if (names.length === 0) return resolve();
      this.#orders.push({ count: names.length, done: 0, limit, handle, resolve, reject });
      this.#git.stdin.write(bytesOf(names.map((name) => `${/[\0\r\n]/.test(name) ? "" : name}\n`).join("")));
    });
  }

  close(): void {
    this.#git.kill("SIGKILL");
  }

  #fail(error: unknown): void {
    this.#failure ??= error;
    for (const { reject } of this.#orders.splice(0)) reject(this.#failure);
    this.close();
  }

  /** Takes a header or some content from the chunk, and returns the rest. */
  #consume(chunk: Buffer, order: Order): Buffer {
    const current = this.#current;
    if (current) {
      // The content is followed by a line feed.
      const length = Math.min(chunk.length, current.blob.size + 1 - current.read);
      if (current.read < current.blob.bytes.length) chunk.copy(current.blob.bytes, current.read, 0, length);
      current.read += length;
      if (current.read > current.blob.size) this.#deliver(order, current.isBlob ? current.blob : undefined);
      return chunk.subarray(length);
    }
    const end = chunk.indexOf(10);
    this.#header += chunk.toString("latin1", 0, end < 0 ? chunk.length : end);
    if (end < 0) return chunk.subarray(chunk.length);
    const [, type, digits] = /^[0-9a-f]+ (\w+) (\d+)$/.exec(this.#header) ?? [];
    const size = Number(digits);
    this.#header = "";
    if (type) {
      this.#current = {
        isBlob: type === "blob",
        blob: { size, bytes: Buffer.allocUnsafe(size > order.limit ? SAMPLE_BYTES : size) },
        read: 0,
      };
    } else this.#deliver(order, undefined);
    return chunk.subarray(end + 1);
  }

  #deliver(order: Order, blob: Blob | undefined): void {
    this.#current = undefined;
    order.handle(blob, order.done++);
    if (order.done === order.count) this.#orders.shift()?.resolve();
  }
}
