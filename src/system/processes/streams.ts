import type { Readable } from "node:stream";
import { StringDecoder } from "node:string_decoder";

const MAX_LINE_BYTES = 32_000_000;

/** Calls back with each line of a stream. A line past the limit is dropped, so that no peer can fill the memory. */
export function onLines(stream: Readable, handle: (line: string) => void, onDropped?: () => void): void {
  let pending: Buffer[] = [];
  let size = 0;
  const flush = (): void => {
    const [pieces, dropped] = [pending, size > MAX_LINE_BYTES];
    [pending, size] = [[], 0];
    if (dropped) onDropped?.();
    else if (pieces.length > 0) {
      handle((pieces.length === 1 ? (pieces[0] as Buffer) : Buffer.concat(pieces)).toString());
    }
  };
  const keep = (piece: Buffer): void => {
    size += piece.length;
    if (size > MAX_LINE_BYTES) pending = [];
    else if (piece.length > 0) pending.push(piece);
  };
  stream.on("data", (chunk: Buffer) => {
    let start = 0;
    for (let end = chunk.indexOf(10); end >= 0; end = chunk.indexOf(10, start)) {
      keep(chunk.subarray(start, end));
      flush();
      start = end + 1;
    }
    keep(chunk.subarray(start));
  });
  stream.on("end", flush);
}

/** Keeps the end of what the streams write. The returned function reads it. */
export function keepTail(limit: number, ...streams: Readable[]): () => string {
  let tail = "";
  for (const stream of streams) {
    // Not `setEncoding`, which would change what the stream's other readers get.
    const decoder = new StringDecoder();
    stream.on("data", (chunk: Buffer) => {
      tail = (tail + decoder.write(chunk)).slice(-limit);
    });
  }
  return () => tail;
}
