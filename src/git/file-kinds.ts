import { closeSync, openSync, readSync } from "node:fs";
import { attempt } from "../system/errors.ts";
import { decode } from "../system/text/encoding.ts";

const DATA =
  /\.([ct]sv|psv|dat|data|txt|log|out|dump|(geo|topo|nd)?json|jsonl|har|xml|svg|arff|fa|fasta|fastq|vcf|obj|ply|stl|gpx|kml|srt|snap|patch|diff)$/i;
/** Small files of these kinds are written by hand, and large ones by a program. */
const DATA_WHEN_HUGE = /\.(sql|ya?ml|html?)$|(^|\/)[^./]+$/i;
const LARGE_DATA = 100_000;
const HUGE_DATA = 1_000_000;
const SAMPLE_BYTES = 2000;

export function isData(path: string): boolean {
  return DATA.test(path);
}

/** Whether so much new content makes a file data that nobody would read. */
export function isLargeData(path: string, size: number): boolean {
  return isData(path) ? size > LARGE_DATA : size > HUGE_DATA && DATA_WHEN_HUGE.test(path);
}

/** Judges by the file's first bytes. One that cannot be read is not known to be binary. */
export function isBinaryFile(file: string | Buffer): boolean {
  const descriptor = attempt(() => openSync(file, "r"));
  if (descriptor === undefined) return false;
  try {
    const sample = Buffer.allocUnsafe(SAMPLE_BYTES);
    const start = sample.subarray(0, readSync(descriptor, sample));
    // The sample may end inside a character.
    const end = start.length < SAMPLE_BYTES ? start.length : start.findLastIndex((byte) => byte < 0x80) + 1;
    return decode(start.subarray(0, end)) === undefined;
  } finally {
    closeSync(descriptor);
  }
}
