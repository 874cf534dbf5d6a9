import { posix } from "node:path";
import { foldersOf } from "../../../git/names.ts";
import { attempt } from "../../../system/errors.ts";
import { parseJson } from "../../../system/parsing/user-files.ts";
import { JAVASCRIPT } from "./code-text.ts";
import { type Binding, type JsModule, parseModule } from "./js-module.ts";
import type { SnapshotSearch } from "./snapshot-search.ts";

/** Where a name is defined. */
export interface Origin {
  file: string;
  name: string;
}

interface Config {
  extends?: string | string[];
  references?: { path: string }[];
  compilerOptions?: { baseUrl?: string; paths?: Record<string, string[]> };
}

/** Import prefixes, each with the places that it stands for from the repository's root. */
type Aliases = [pattern: string, targets: string[]][];

const MAX_HOPS = 8;

/** Follows imports and re-exports to a definition, by relative paths and those of tsconfig.json. */
export class JsResolver {
  readonly #search: SnapshotSearch;
  readonly #modules = new Map<string, JsModule>();

  constructor(search: SnapshotSearch) {
    this.#search = search;
  }

  async module(file: string): Promise<JsModule> {
    if (!this.#modules.has(file)) this.#modules.set(file, parseModule((await this.#search.read(file)) ?? ""));
    return this.#modules.get(file) as JsModule;
  }

  /** `seen` keeps a circle of re-exports from going on for ever. */
  async originOf(file: string, { from, name }: Binding, seen = new Set<string>()): Promise<Origin | undefined> {
    if (from === undefined) return { file, name };
    const target = await this.#resolve(file, from);
    if (!target || seen.has(`${target} ${name}`)) return undefined;
    if (name === "*") return { file: target, name };
    seen.add(`${target} ${name}`);
    const { exports, stars } = await this.module(target);
    // An export that the change removed is still what its importers mean.
    const binding = exports.get(name) ?? parseModule((await this.#search.readOld(target)) ?? "").exports.get(name);
    if (binding) return this.originOf(target, binding, seen);
    for (const star of name === "default" ? [] : stars) {
      const origin = await this.originOf(target, { from: star, name }, seen);
      if (origin) return origin;
    }
    return undefined;
  }

  async #resolve(file: string, specifier: string): Promise<string | undefined> {
    const folder = posix.dirname(file);
    const paths = specifier.startsWith(".")
      ? [posix.join(folder, specifier)]
      : expand(await this.#aliasesFor(folder), specifier);
    const candidates = paths.flatMap((path) => [
      path,
      ...[path.replace(/\.[cm]?jsx?$/, ""), posix.join(path, "index")].flatMap((stem) =>
        JAVASCRIPT.extensions.map((extension) => `${stem}.${extension}`),
      ),
    ]);
    return this.#search.firstExisting(candidates);
  }

  async #aliasesFor(folder: string): Promise<Aliases> {
    const names = [".", ...foldersOf(`${folder}/`)]
      .reverse()
      .flatMap((place) => ["tsconfig.json", "jsconfig.json"].map((name) => posix.join(place, name)));
    const nearest = await this.#search.firstExisting(names);
    return nearest ? this.#aliasesIn(nearest, MAX_HOPS) : [];
  }

  async #aliasesIn(file: string, hops: number): Promise<Aliases> {
    const text = hops > 0 ? await this.#search.read(file) : undefined;
    const {
      compilerOptions = {},
      extends: parents = [],
      references = [],
    } = attempt(() => parseJson(text ?? "", file) as Config) ?? {};
    const root = posix.join(posix.dirname(file), compilerOptions.baseUrl ?? ".");
    const own = Object.entries({
      ...compilerOptions.paths,
      ...(compilerOptions.baseUrl && { "*": compilerOptions.paths?.["*"] ?? ["*"] }),
    });
    const others = [parents, references.map(({ path }) => path).filter((path) => path.endsWith(".json"))].flat();
    const inherited = await Promise.all(
      (compilerOptions.paths ? [] : others).map((other) =>
        this.#aliasesIn(posix.join(posix.dirname(file), other.replace(/(\.json)?$/, ".json")), hops - 1),
      ),
    );
    return [
      ...own.map(([pattern, targets]): Aliases[number] => [pattern, targets.map((target) => posix.join(root, target))]),
      ...inherited.flat(),
    ];
  }
}

/** As in TypeScript, the pattern with the longest prefix comes first. */
function expand(aliases: Aliases, specifier: string): string[] {
  return aliases
    .toSorted(([a], [b]) => `${b}*`.indexOf("*") - `${a}*`.indexOf("*"))
    .flatMap(([pattern, targets]) => {
      const [prefix = "", suffix] = pattern.split("*");
      const fits =
        suffix === undefined ? specifier === prefix : specifier.startsWith(prefix) && specifier.endsWith(suffix);
      const middle = specifier.slice(prefix.length, specifier.length - (suffix?.length ?? 0));
      return fits ? targets.map((target) => target.replace("*", () => middle)) : [];
    });
}
