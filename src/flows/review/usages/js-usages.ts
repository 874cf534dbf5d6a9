import { posix } from "node:path";
import { JAVASCRIPT, matchingLines, word } from "./code-text.ts";
import type { Binding, JsModule } from "./js-module.ts";
import { JsResolver, type Origin } from "./js-resolver.ts";
import type { SnapshotSearch } from "./snapshot-search.ts";

/** A definition, and the lines that use it. */
export interface Usages extends Origin {
  places: { file: string; line: number }[];
}

const MAX_RENAMES = 4;

/** Fills in where JavaScript and TypeScript definitions are used: only through an import that leads to them. */
export async function findJsUsages(all: Usages[], search: SnapshotSearch): Promise<void> {
  const resolver = new JsResolver(search);
  const usagesOf = (origin?: Origin): Usages | undefined =>
    all.find(({ file, name }) => file === origin?.file && name === origin.name);
  const [searched, visited] = [new Set<string>(), new Set<string>()];
  const names = new Set(all.map(({ name }) => name));
  const words = new Set([...names].filter((name) => name !== "default"));

  for (let round = 0; round < MAX_RENAMES; round++) {
    const fresh = [...words].filter((name) => !searched.has(name));
    for (const name of fresh) searched.add(name);
    const found = fresh.length > 0 ? [...(await search.filesWith(fresh, JAVASCRIPT)).values()].flat() : [];
    for (const file of [...all.map((usages) => usages.file), ...found]) {
      if (visited.has(file)) continue;
      visited.add(file);
      // A re-export may give a definition another name, and a default export is known only by its file's.
      for (const [as, binding] of (await resolver.module(file)).exports) {
        const isCandidate = names.has(binding.name) || binding.name === "default";
        if (!isCandidate || !usagesOf(await resolver.originOf(file, binding))) continue;
        names.add(as);
        words.add(as === "default" ? stemOf(file) : as);
      }
    }
  }

  for (const file of visited) {
    const module = await resolver.module(file);
    const own = all
      .filter((usages) => usages.file === file && usages.name !== "default")
      .map(({ name }): [string, Binding] => [name, { name }]);
    for (const [local, binding] of [...own, ...module.imports]) {
      const members = binding.name === "*" ? [...names] : [binding.name].filter((name) => names.has(name));
      for (const name of members) {
        const lines = linesUsing(module, local, binding, name);
        const usages = lines.length > 0 ? usagesOf(await resolver.originOf(file, { ...binding, name })) : undefined;
        usages?.places.push(...lines.map((line) => ({ file, line })));
      }
    }
  }
}

function linesUsing({ code }: JsModule, local: string, { from, name }: Binding, member: string): number[] {
  const declared = `(?:const|let|var|function|class|interface|type|enum)[\\s*]+${word(local)}`;
  const parameter = `${word(local)}\\s*=>|[(,]\\s*${word(local)}(?:[^()]*\\)\\s*(?::[^=;{()]+)?=>)|function\\b[^(]*\\([^()]*${word(local)}\\s*[,):=]`;
  const declarations = code.match(new RegExp(declared, "g"))?.length ?? 0;
  const isShadowed =
    declarations > (from === undefined ? 1 : 0) || (/^[a-z]/.test(local) && new RegExp(parameter).test(code));
  // Which of two things of one name is meant takes a compiler to tell.
  if (isShadowed) return [];
  const after = name !== "*" ? "(?!\\??:)" : member === "default" ? "\\s*\\(" : `\\??\\.${word(member)}`;
  const use = new RegExp(`(?<![^.]\\.|^\\.)${word(local)}${after}`);
  const definitions = matchingLines(code, new RegExp(`${declared}|^\\s*export\\s+(?:type\\s+)?\\{|exports\\b.*=`));
  return matchingLines(code, use).filter((line) => !definitions.includes(line));
}

function stemOf(file: string): string {
  const { name, dir } = posix.parse(file);
  return name === "index" ? posix.basename(dir) || name : name;
}
