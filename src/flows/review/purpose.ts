import { gitLine } from "../../git/repository.ts";
import { isUncommitted } from "../../git/target.ts";
import { maskTokens } from "../../system/text/secrets.ts";
import type { Asked, Change } from "./change.ts";

const MAX_COMMITS = 50;

/** What the caller, the pull request and the commit messages say that a change is for, in at most `room` characters. */
export async function purposeOf(
  { repository, target }: Change,
  { input, since }: Asked,
  room: number,
): Promise<string> {
  const range = `${target.base}..${isUncommitted(target) ? "HEAD" : target.head}`;
  const flags = [
    "--no-show-signature",
    "--no-merges",
    "--reverse",
    `--max-count=${MAX_COMMITS}`,
    "--encoding=UTF-8",
    "-z",
    "--format=%B",
  ];
  const log =
    since || (isUncommitted(target) && !input.base) ? "" : await gitLine(repository, ["log", ...flags, range, "--"]);
  const messages = (log ?? "").split("\0").map((message) => message.trim());
  const stated = [input.purpose, target.purpose?.slice(0, room / 2)];
  const whole = [...stated, ...messages].filter(Boolean).join("\n\n");
  // Every commit's subject says more than the first few in full.
  const text =
    whole.length <= room
      ? whole
      : [...stated, ...messages.map((message) => message.split("\n")[0])].filter(Boolean).join("\n");
  return maskTokens(text).text.slice(0, room);
}
