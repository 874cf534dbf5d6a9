import { posix } from "node:path";
import type { Claim, Finding } from "../../contract/review.ts";
import { pathOf, pathsOf } from "../../git/differences.ts";
import { MAX_FILE_BYTES } from "../../git/snapshot.ts";
import { digest } from "../../system/ids.ts";
import { printable } from "../../system/text/format.ts";
import { isCredentialFile, maskTokens } from "../../system/text/secrets.ts";
import { type Change, formerNames } from "./change.ts";
import { type Located, locate, SearchableFile } from "./quote-search.ts";
import { placedLines, sourceOf } from "./source.ts";

export type Versions = Partial<Record<"new" | "old", SearchableFile>>;
type Citation = Pick<Claim, "file" | "quote" | "line_start" | "line_end">;

/** Looks code up in a review's snapshot, never in the working tree. */
export class ReviewedFiles {
  readonly #change: Change;
  readonly #roots: string[];
  readonly #formerNames: Map<string, string>;
  readonly #files = new Map<string, Promise<Versions>>();

  /** `exported` is the other folder in which the reviewer may have read a file. */
  constructor(change: Change, exported?: string) {
    this.#change = change;
    this.#formerNames = formerNames(change);
    this.#roots = [exported, change.store.root].flatMap((root) => (root ? [`${root.replaceAll("\\", "/")}/`] : []));
  }

  /** The name that the file had before the change. */
  formerName(file: string): string {
    return this.#formerNames.get(file) ?? file;
  }

  read(file: string): Promise<Versions> {
    if (!this.#files.has(file)) this.#files.set(file, this.#load(file));
    return this.#files.get(file) as Promise<Versions>;
  }

  async find({
    file,
    quote,
    line_start,
    line_end,
  }: Citation): Promise<(Located & { file: string; searchable: SearchableFile }) | undefined> {
    for (const name of this.#namesFor(file)) {
      const versions = await this.read(name);
      const found = locate(
        maskTokens(quote).text,
        { start: Math.max(1, line_start), end: Math.max(line_start, line_end) },
        versions,
      );
      if (found) return { ...found, file: name, searchable: versions[found.side] as SearchableFile };
    }
    return undefined;
  }

  /** What a model may mean by a path: absolute, with a diff's `b/`, by its old name, or from a subfolder. */
  #namesFor(given: string): string[] {
    const slashed = given
      .replace(/^"(.*)"$/, "$1")
      .replace(/^file:\/\/|(:\d+)+(-\d+)?$/g, "")
      .replaceAll("\\", "/");
    const root = this.#roots.find((folder) => slashed.startsWith(folder)) ?? "";
    const name = posix.normalize(slashed.slice(root.length));
    const { differences } = this.#change;
    const changed = (test: (path: string) => boolean): string[] =>
      differences.filter((difference) => pathsOf(difference).some(test)).map(pathOf);
    const byEnding = changed(
      (path) => path.endsWith(`/${name}`) || (posix.isAbsolute(name) && name.endsWith(`/${path}`)),
    );
    const names = [
      ...changed((path) => path === given || path === name),
      name,
      name.replace(/^[ab]\//, ""),
      ...byEnding.slice(0, 20),
    ];
    return [...new Set(names)].filter((path) => !/^(\/|\.\.?(\/|$))/.test(path));
  }

  async #load(file: string): Promise<Versions> {
    const { blobs, tree, differences } = this.#change;
    const versions: Versions = {};
    if (isCredentialFile(file) || isCredentialFile(this.formerName(file))) return versions;
    const difference = differences.find((candidate) => pathOf(candidate) === file);
    const names = difference ? [difference.after?.id ?? "", difference.before?.id ?? ""] : [`${tree}:${file}`];
    await blobs.each(names, MAX_FILE_BYTES, (blob, index) => {
      const source = blob && sourceOf(file, blob);
      if (source) versions[index === 0 ? "new" : "old"] = new SearchableFile(placedLines(source));
    });
    return versions;
  }
}

/** Model text as it is stored and shown: no terminal codes, and no secret that the worker read for itself. */
export function scrub(text: string): string {
  return printable(maskTokens(text).text).trim();
}

/** Turns a reviewer's claim into a finding, with its place and its source lines taken from the snapshot. */
export async function ground(claim: Claim, worker: string, reviewed: ReviewedFiles): Promise<Finding> {
  const found = await reviewed.find(claim);
  const source = found?.searchable.slice(found) ?? [];
  const isRepeated = found && found.searchable.find(source.join("\n")).length > 1;
  return {
    id: "",
    severity: claim.severity,
    title: scrub(claim.title),
    body: scrub(claim.body),
    recommendation: scrub(claim.recommendation),
    confidence: claim.confidence,
    file: found?.file ?? scrub(claim.file),
    line_start: found?.start ?? claim.line_start,
    line_end: found?.end ?? claim.line_end,
    quote: isCredentialFile(claim.file) ? "[masked]" : printable(maskTokens(claim.quote).text),
    grounding: !found ? "unverified" : found.exact ? "exact" : "moved",
    side: found?.side ?? "new",
    source,
    surroundings: isRepeated ? digest(found.searchable.around(found)) : null,
    found_by: [worker],
    also: [],
    verification: null,
    status: "new",
    proof: null,
  };
}
