import { tryGit } from "../../../git/repository.ts";
import { type Change, readTexts } from "../change.ts";
import { type Language, MAX_CHARACTERS } from "./code-text.ts";

const SEARCH_MS = 5000;
/** A name that more files mention is too common to say anything. */
const MAX_FILES = 150;

/** Finds and reads the files of a review's snapshot. */
export class SnapshotSearch {
  readonly #change: Change;
  readonly #texts = new Map<string, Promise<string | undefined>>();

  constructor(change: Change) {
    this.#change = change;
  }

  /** For each word, the files that may mention it. Git searches the working tree, which is many times quicker than its objects. */
  async filesWith(words: string[], { extensions }: Language): Promise<Map<string, string[]>> {
    const { store, differences } = this.#change;
    const flags = [
      "--untracked",
      "-I",
      "-F",
      "-w",
      "-o",
      "-z",
      "--no-color",
      "--no-line-number",
      "--no-column",
      "--full-name",
    ];
    const patterns = [
      ...words.flatMap((name) => ["-e", name]),
      "--",
      ...extensions.map((extension) => `*.${extension}`),
    ];
    const { stdout } = await tryGit(
      this.#change.repository,
      ["-c", "submodule.recurse=false", "grep", ...flags, ...patterns],
      { cwd: store.root, timeout: SEARCH_MS },
    );
    const changed = differences.flatMap(({ after }) =>
      after && extensions.some((end) => after.path.endsWith(`.${end}`)) ? [after.path] : [],
    );
    const found = new Map(words.map((name) => [name, new Set<string>()]));
    for (const [, file = "", name = ""] of stdout.toString().matchAll(/([^\0\n]+)\0(.*)\n/g))
      found.get(name)?.add(file);
    const lists = [...found].map(([name, files]): [string, string[]] => [
      name,
      files.size > MAX_FILES ? [] : [...new Set([...files, ...changed.slice(0, MAX_FILES)])].sort(),
    ]);
    this.#load(lists.flatMap(([, files]) => files));
    return new Map(lists);
  }

  read(file: string): Promise<string | undefined> {
    this.#load([file]);
    return this.#texts.get(file) as Promise<string | undefined>;
  }

  /** The version from before the change, if the change touches the file. */
  async readOld(file: string): Promise<string | undefined> {
    const isChanged = this.#change.differences.some(({ before }) => before?.path === file);
    const texts = await readTexts(this.#change, this.#change.baseTree, isChanged ? [file] : []);
    return texts.get(file)?.slice(0, MAX_CHARACTERS);
  }

  /** The first of the files that the snapshot has, or else that the change removed. */
  async firstExisting(candidates: string[]): Promise<string | undefined> {
    const files = candidates.filter((file) => !/^(\.\.?(\/|$)|\/)/.test(file));
    this.#load(files);
    for (const file of files) if ((await this.read(file)) !== undefined) return file;
    return files.find((file) => this.#change.differences.some(({ before }) => before?.path === file));
  }

  #load(files: string[]): void {
    const wanted = [...new Set(files)].filter((file) => !this.#texts.has(file));
    if (wanted.length === 0) return;
    const texts = readTexts(this.#change, this.#change.tree, wanted).catch(() => new Map<string, string>());
    for (const file of wanted) {
      this.#texts.set(
        file,
        texts.then((all) => ((all.get(file)?.length ?? 0) > MAX_CHARACTERS ? "" : all.get(file))),
      );
    }
  }
}
