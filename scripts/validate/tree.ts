import { existsSync } from "node:fs";
import { join } from "node:path";
import { globSync } from "glob";
import { lineOfKey } from "../../src/system/parsing/parsers.ts";
import { type Schema, violations } from "../../src/system/parsing/schema.ts";
import { FileError, lineAt, parseStrictJson, readUserFile } from "../../src/system/parsing/user-files.ts";

/** A plugin's folder, and the faults found in it so far. Paths are relative to it. */
export class Tree {
  readonly faults: FileError[] = [];
  readonly root: string;

  constructor(root: string) {
    this.root = root;
  }

  has(file: string): boolean {
    return existsSync(join(this.root, file));
  }

  list(pattern: string): string[] {
    return globSync(pattern, {
      cwd: this.root,
      posix: true,
      dot: true,
      ignore: ["**/node_modules/**", ".git/**", "tests/**"],
    }).sort();
  }

  read(file: string): string {
    if (!this.has(file)) throw new FileError(file, 1, "this file is missing.");
    return readUserFile(join(this.root, file));
  }

  /** `at` is a line, the path of a key, or text that stands at the place. */
  report(file: string, at: number | string | string[], reason: string): void {
    const line =
      typeof at === "number"
        ? at
        : typeof at === "string"
          ? lineAt(this.read(file), this.read(file).indexOf(at))
          : lineOfKey(this.read(file), at);
    this.faults.push(new FileError(file, line, reason));
  }

  /** Reports every violation, and returns the value only if there is none. */
  conform<T>(file: string, schema: Schema, value: unknown): T | undefined {
    const found = violations(schema, value);
    for (const { path, message } of found) this.report(file, path, message);
    return found.length === 0 ? (value as T) : undefined;
  }

  json<T>(file: string, schema: Schema): T | undefined {
    return this.conform(file, schema, parseStrictJson(this.read(file), file));
  }

  /** Checks each file, so that one which cannot be parsed hides no other. */
  async each(files: string[], check: (file: string) => unknown): Promise<void> {
    for (const file of files) {
      try {
        await check(file);
      } catch (error) {
        if (!(error instanceof FileError)) throw error;
        this.faults.push(error);
      }
    }
  }
}
