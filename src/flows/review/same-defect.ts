import type { Finding } from "../../contract/review.ts";

/** A finding's words, and the code that it is about. A dismissal stored by 0.1.0 has only a title. */
export type Wording = Pick<Finding, "file" | "title" | "source"> & Partial<Pick<Finding, "body" | "recommendation">>;

/** How alike two findings must be to count as one. docs/benchmarks.md has what these were measured on. */
const NEEDED = { "same lines": 0.36, "same file": 0.41, elsewhere: 0.5 };
export type Distance = keyof typeof NEEDED;
const NEEDED_OF_TITLE = 0.5;
/** Any two findings about the same code share its names, so those count for less. */
const CODE_WORD_WEIGHT = 0.5;

const FILLER = new Set(
  `the and for that this with when from not are was has its but can will into does then than which because should would
  now never still only also any every each all they them their there here were been have had both same other after before
  while even instead just such what where who use used using longer new`.split(/\s+/),
);

/** 1 or more when two findings seem to be about the same defect, and the more the surer. */
export function sameness(a: Wording, b: Wording, distance: Distance): number {
  const code = new Set(stemsOf([a.file, ...a.source, ...b.source].join(" ")));
  const [first, second] = [a, b].map(({ title, body, recommendation }) =>
    stemsOf([title, body, recommendation].join(" ")),
  ) as [string[], string[]];
  const weigh = (stems: string[]): number =>
    stems.reduce((sum, stem) => sum + (code.has(stem) ? CODE_WORD_WEIGHT : 1) ** 2, 0);
  const shared = weigh(first.filter((stem) => second.includes(stem)));
  if (a.title === b.title && distance === "same lines") return 1 / NEEDED[distance];
  // The cosine of the two, or the share of a lone title that the other has.
  return a.body === undefined
    ? shared / (weigh(first) || 1) / NEEDED_OF_TITLE
    : shared / (Math.sqrt(weigh(first) * weigh(second)) || 1) / NEEDED[distance];
}

function stemsOf(text: string): string[] {
  const words =
    text
      .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
      .toLowerCase()
      .match(/[\p{L}\p{N}]{3,}/gu) ?? [];
  return [
    ...new Set(
      words.filter((word) => !FILLER.has(word)).map((word) => word.replace(/(ing|ed|es|s|e)$/, "").slice(0, 6)),
    ),
  ];
}
