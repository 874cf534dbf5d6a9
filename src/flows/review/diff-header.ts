import type { Difference } from "../../git/differences.ts";
import { pathOf } from "../../git/differences.ts";
import type { Source } from "./source.ts";

/** The line above a file's diff. It says what the lines cannot show. */
export function headerOf(difference: Difference, before?: Source, after?: Source, ...more: string[]): string {
  const { before: from, after: to } = difference;
  const facts = [statusOf(difference), ...more];
  if (to?.mode === "120000") facts.push("a symbolic link, shown as its target");
  if (from && to && from.mode !== to.mode) facts.push(`mode ${from.mode} to ${to.mode}`);
  if (from && !before) facts.push("was binary");
  if ((after ?? before)?.numbers) facts.push("a notebook, shown as its cells' source");
  else if (before && after) {
    if (endingOf(before) !== endingOf(after)) facts.push(`line ends ${endingOf(before)} to ${endingOf(after)}`);
    if (before.text.endsWith("\n") !== after.text.endsWith("\n"))
      facts.push("the newline at the end of the file changed");
    const isUnexplained = facts.join() === "modified" && before.text !== after.text;
    if (isUnexplained && before.lines.join() === after.lines.join()) facts.push("only some line ends changed");
    if (before.encoding !== after.encoding) facts.push(`encoding ${before.encoding} to ${after.encoding}`);
  }
  if (after?.encoding === "unknown") facts.push("not UTF-8, so characters beyond ASCII may be shown wrongly");
  return `=== ${JSON.stringify(pathOf(difference))} (${facts.join("; ")})`;
}

function statusOf({ before, after }: Difference): string {
  if (!before) return "added";
  if (!after) return "deleted";
  return before.path === after.path ? "modified" : `renamed from ${JSON.stringify(before.path)}`;
}

function endingOf({ text }: Source): string {
  if (text.includes("\r\n")) return "CRLF";
  return text.includes("\r") && !text.includes("\n") ? "CR" : "LF";
}
