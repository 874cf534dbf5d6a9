import { isUtf8 } from "node:buffer";
import { join, toNamespacedPath } from "node:path";

// A file name need not be UTF-8. Its odd bytes travel as lone surrogates, which JSON keeps too.
const ODD_BYTE = /[\udc80-\udcff]/u;

/** A name from its bytes as Latin-1 text. Most are ASCII, and a buffer for each of those would cost most of a listing. */
export function nameFromLatin1(text: string): string {
  if (!/[\x80-\xff]/.test(text)) return text;
  const bytes = Buffer.from(text, "latin1");
  if (isUtf8(bytes)) return bytes.toString();
  return String.fromCharCode(...Array.from(bytes, (byte) => (byte < 0x80 ? byte : 0xdc00 + byte)));
}

export function bytesOf(name: string): Buffer {
  if (!ODD_BYTE.test(name)) return Buffer.from(name);
  return Buffer.concat(
    [...name].map((character) =>
      ODD_BYTE.test(character) ? Buffer.of(character.charCodeAt(0) - 0xdc00) : Buffer.from(character),
    ),
  );
}

/** The path to give the file system for a name that came from git. */
export function onDisk(root: string, name: string): Buffer {
  // Node lifts Windows's limit of 260 characters for a string, but passes a buffer on as it is.
  return bytesOf(toNamespacedPath(join(root, name)));
}

/** The fields of git's `-z` output. */
export function splitNames(output: Buffer): string[] {
  return output.toString("latin1").split("\0").slice(0, -1).map(nameFromLatin1);
}

export function joinNames(names: readonly string[]): Buffer {
  return bytesOf(names.map((name) => `${name}\0`).join(""));
}

/** The folders that hold a file, outermost first: `a/b/c` gives `a` and `a/b`. */
export function foldersOf(name: string): string[] {
  const parts = name.split("/").slice(0, -1);
  return parts.map((_, index) => parts.slice(0, index + 1).join("/"));
}
