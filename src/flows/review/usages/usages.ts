import { toJson } from "../../../system/text/format.ts";
import { type Change, formerNames } from "../change.ts";
import type { FileDiff } from "../split.ts";
import { codeOnly, JAVASCRIPT, type Language, languageOf, matchingLines, word } from "./code-text.ts";
import { nameDefinedBy } from "./definitions.ts";
import { findJsUsages, type Usages } from "./js-usages.ts";
import { SnapshotSearch } from "./snapshot-search.ts";

const MAX_DEFINITIONS = 200;
const MAX_PLACES = 8;
const IS_TEST = /(^|[/._-])(tests?|specs?|examples?)[/._-]/;

/** For each changed file, a line for each changed definition that says where else it is used. */
export async function findUsages(change: Change, diffs: FileDiff[]): Promise<Map<string, string[]>> {
  const search = new SnapshotSearch(change);
  const former = formerNames(change);
  const all = diffs
    .flatMap(({ file, names = [] }) =>
      [...new Set([file, former.get(file) ?? file])].flatMap((path) =>
        names.map((name) => ({ file: path, name, places: [], owner: file })),
      ),
    )
    .slice(0, MAX_DEFINITIONS) as (Usages & { owner: string })[];
  for (const language of new Set(all.flatMap(({ file }) => languageOf(file) ?? []))) {
    const own = all.filter(({ file }) => languageOf(file) === language);
    await (language === JAVASCRIPT
      ? findJsUsages(own, search)
      : findWordUsages(
          own.filter(({ file, owner }) => file === owner),
          search,
          language,
        ));
  }

  const lines = new Map<string, string[]>();
  const isInDiff = ({ file, line }: Usages["places"][number]): boolean =>
    diffs.some(
      (diff) =>
        diff.file === file &&
        diff.hunks.some((hunk) => `\n${hunk}`.includes(`\n${line} +`) || `\n${hunk}`.includes(`\n${line}  `)),
    );
  for (const { file, owner, name, places } of all) {
    const elsewhere = places
      .filter((place) => !isInDiff(place))
      .sort((a, b) => +IS_TEST.test(a.file) - +IS_TEST.test(b.file));
    // Tests come last, and one place in each file comes before a second in any.
    const firsts = elsewhere.filter((place, index) => place.file !== elsewhere[index - 1]?.file);
    const shown = [...new Set([...firsts, ...elsewhere])].slice(0, MAX_PLACES);
    const more = elsewhere.length > shown.length ? `, and ${elsewhere.length - shown.length} more` : "";
    const line = `${name} (${plain(file)}): ${shown.map((place) => `${plain(place.file)}:${place.line}`).join(", ")}${more}`;
    if (shown.length > 0) lines.set(owner, [...(lines.get(owner) ?? []), line]);
  }
  return lines;
}

/** A whole-word search outside comments and strings. A name that another file defines too is left out, as either may be meant. */
async function findWordUsages(all: Usages[], search: SnapshotSearch, language: Language): Promise<void> {
  const distinct = all.filter(({ name }) => name.length > 2 && !/^(main|init|new|self|__\w+__)$/.test(name));
  if (distinct.length === 0) return;
  const files = await search.filesWith(
    distinct.map(({ name }) => name),
    language,
  );
  for (const usages of distinct) {
    for (const file of files.get(usages.name) ?? []) {
      const text = (await search.read(file)) ?? "";
      const code = text.includes(usages.name) ? codeOnly(text, language) : "";
      const rows = code.split("\n");
      const lines = matchingLines(code, new RegExp(word(usages.name)));
      const uses = lines.filter((line) => nameDefinedBy(rows[line - 1] as string) !== usages.name);
      if (lines.length - uses.length > (file === usages.file ? 1 : 0)) {
        usages.places = [];
        break;
      }
      usages.places.push(...uses.map((line) => ({ file, line })));
    }
  }
}

function plain(file: string): string {
  return /^[\w@./+-]+$/.test(file) ? file : toJson(file);
}
