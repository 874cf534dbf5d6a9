import { isUtf8 } from "node:buffer";

export interface Decoded {
  text: string;
  /** `unknown` is some legacy code page, shown as Latin-1: right for ASCII, and a guess for the rest. */
  encoding: "UTF-8" | "UTF-8 with BOM" | "UTF-16" | "UTF-32" | "unknown";
}

/** Decodes text as people save it. Undefined for binary content. */
export function decode(bytes: Buffer): Decoded | undefined {
  const mark = bytes.subarray(0, 4).toString("hex");
  if (mark === "fffe0000" || mark === "0000feff") return decodeUtf32(bytes.subarray(4), mark === "0000feff");
  if (/^(fffe|feff)/.test(mark)) return decodeUtf16(bytes.subarray(2), mark.startsWith("feff"));
  if (mark.startsWith("efbbbf") && isUtf8(bytes)) {
    return { text: bytes.toString("utf8", 3), encoding: "UTF-8 with BOM" };
  }

  const head = bytes.subarray(0, 8000);
  if (head.includes(0)) {
    const zeros = [0, 1].map((side) => head.filter((byte, index) => byte === 0 && index % 2 === side).length);
    const [even = 0, odd = 0] = zeros;
    if (Math.max(even, odd) > head.length / 4) return decodeUtf16(bytes, even > odd);
    // A stray NUL in a comment must not take a source file out of review.
    if (!isUtf8(bytes) || even + odd > head.length / 20 || hasControlBytes(head.toString().replaceAll("\0", ""))) {
      return undefined;
    }
  }
  if (isUtf8(bytes)) return { text: bytes.toString(), encoding: "UTF-8" };
  const text = bytes.toString("latin1");
  return hasControlBytes(text) ? undefined : { text, encoding: "unknown" };
}

function decodeUtf16(bytes: Buffer, bigEndian: boolean): Decoded | undefined {
  const units = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
  const text = (bigEndian ? units.swap16() : units).toString("utf16le");
  return hasControlBytes(text) ? undefined : { text, encoding: "UTF-16" };
}

function decodeUtf32(bytes: Buffer, bigEndian: boolean): Decoded | undefined {
  let text = "";
  for (let offset = 0; offset + 4 <= bytes.length; offset += 4) {
    const point = bigEndian ? bytes.readUInt32BE(offset) : bytes.readUInt32LE(offset);
    if (point > 0x10ffff) return undefined;
    text += String.fromCodePoint(point);
  }
  return { text, encoding: "UTF-32" };
}

function hasControlBytes(text: string): boolean {
  const head = text.slice(0, 8000);
  return (head.match(/[^\P{Cc}\t-\r\x7f-\x9f]/gu)?.length ?? 0) > head.length / 50;
}
