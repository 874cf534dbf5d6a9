import { printable } from "../system/text/format.ts";
import { type Block, blocksOf, type Report, splitAtFences } from "./blocks.ts";
import { withBareCommands, withHostSteps } from "./next-steps.ts";
import { table } from "./text.ts";

/** What would start HTML, an image or a link. */
const MARKUP = /<(?=[a-zA-Z/!?])|!(?=\[)|\](?=[(:])/;
/** What would close emphasis or a strike, or be read as an escape or an entity: `__tests__`, `a*b`, `C:\x\.y`. */
const FRAGILE = /\S[*~]|\S_(?![\p{L}\p{N}])|\\[!-/:-@[-`{-~]|&#?\w+;/u;
/** The same in a model's Markdown, where only names and patterns are not meant as markup. */
const FRAGILE_IN_PROSE = /__\w+__|_[/.]\w|\*\*\/\*|\/\*\.|\w\*\w/;
/** A word, which goes on through a code span. */
const WORD = /(?:\\[^\s]|(?<!`)(`+)[^`]+\1(?!`)|[^\s`\\]+|`+|\\)+/g;
/** An escape that is there already is passed over, so that a backslash cannot cancel ours. So is a code span. */
const ESCAPABLE = new RegExp(`\\\\.|(?<!\`)(\`+)[^\`]+\\1(?!\`)|(${MARKUP.source}|\`+)|([*_~])`, "g");

/** Markdown in which no one's words can act as HTML, an image or a link. A pipe has no `host`, and gets fewer fences. */
export function toMarkdown(report: Report, host: string | null, isNested = false): string {
  const render = (block: string | Block): string => {
    if (typeof block === "string") return escapeText(host ? withHostSteps(block, host) : withBareCommands(block));
    switch (block.kind) {
      case "headline":
      case "literal":
        return escapeText(block.text);
      case "prose":
        return escapeProse(block.text, host !== null, isNested);
      case "code":
        return fenced(block.text, block.language);
      case "source":
        return host || /`|\S\*|__/.test(block.text) || MARKUP.test(block.text)
          ? fenced(block.text)
          : printable(block.text);
      case "table": {
        // Only a fence keeps the columns, and a host's width is not known.
        const rows = block.rows.map((row) => row.filter((_, column) => !host || !block.optional.includes(column)));
        return host ? fenced(table(rows).join("\n")) : printable(table(rows).join("\n"));
      }
      case "item": {
        const body = toMarkdown(block.body, host, true).replace(/^(?=.)/gm, " ".repeat(block.number.length + 2));
        return `${block.number}. ${escapeText(block.title)}\n${body}`.trimEnd();
      }
    }
  };
  return blocksOf(report)
    .map(render)
    .join(isNested ? "\n" : "\n\n");
}

/** Text in a fence that is longer than any inside it. */
export function fenced(text: string, language = ""): string {
  const fence = "`".repeat((text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 2) + 1);
  return `${fence}${language}\n${printable(text).trimEnd()}\n${fence}`;
}

/** Code gets fences of Tandem's, which are sure to close. Inside an item, no line can pass for another item or for source. */
function escapeProse(text: string, isRendered: boolean, isNested: boolean): string {
  const escapeLine = (line: string): string => {
    const safe = line
      .replace(WORD, (word) => (isRendered && FRAGILE_IN_PROSE.test(word) && asSpan(word, true)) || escapeMarkup(word))
      .replace(/~{3}/g, "\\$&");
    return isNested ? safe.replace(/^(\s*)(#|>|[-=*_]+\s*$)/, "$1\\$2").replace(/^(\s*\d+)([.)]| \|)/, "$1\\$2") : safe;
  };
  return splitAtFences(printable(text))
    .map((part) => (part.kind === "code" ? fenced(part.text, part.language) : escapeLine(part.text)))
    .join("\n");
}

function escapeText(text: string): string {
  const escapeWord = (word: string): string =>
    FRAGILE.test(word) ? (asSpan(word, false) ?? escapeMarkup(word, true)) : escapeMarkup(word);
  return printable(text).replace(/.+/g, (line) => line.replace(WORD, escapeWord));
}

/** A code span shows a name as it is, both to a person and to a model that reads the Markdown itself. */
function asSpan(word: string, mayBeBold: boolean): string | undefined {
  if (/[`|]/.test(word) || MARKUP.test(word)) return undefined;
  const parts = mayBeBold ? /^(\(?(?:\*\*(?!\/))?)(.+?)((?:(?<!\/)\*\*)?[.,:;)]{0,3})$/ : /^(\(?)(.+?)([.,:;]?)$/;
  return word.replace(parts, "$1`$2`$3");
}

function escapeMarkup(word: string, withEmphasis = false): string {
  return word.replace(ESCAPABLE, (match, _span, markup, emphasis) =>
    markup || (withEmphasis && emphasis) ? match.replace(/./g, "\\$&") : match,
  );
}
