import type { Finding } from "../contract/review.ts";
import { digest } from "../system/ids.ts";
import { type Endpoint, list, send } from "./api.ts";
import type { Pull } from "./pull-request.ts";

/** A review or an inline comment that Tandem has posted, with the keys of what it holds. */
export interface EarlierComment {
  text: string;
  keys: string[];
}

/** A finding to post, and the keys by which a later post will know it. */
export interface News {
  finding: Finding;
  keys: string[];
  isProofOnly: boolean;
}

/** Whether a text says what a finding says, in whatever words. */
export type IsRetold = (finding: Finding, text: string) => boolean;

interface Comment {
  body: string | null;
  user: { login: string; type: string } | null;
}

/** What stands between the findings in a review's body. */
export const RULE = "\n\n---\n\n";

/** Only the last line counts, since quoted code could hold anything. */
export function withKeys(text: string, keys: string[]): string {
  return `${text}\n\n<!-- tandem ${keys.join(" ")} -->`;
}

/** These are read from GitHub, so that what was posted is known on any machine, and in CI. */
export async function earlierComments(endpoint: Endpoint, pull: Pull): Promise<EarlierComment[]> {
  const listOf = (part: string): Promise<Comment[]> => list({ ...endpoint, path: `${endpoint.path}/${part}` });
  const user = await send<{ login?: string } | undefined>({ ...endpoint, path: "user" });
  // A workflow's token has no user.
  const me = user.body?.login;
  // Otherwise the change's author could keep a finding out by posting its key first.
  const isOurs = ({ user }: Comment): boolean =>
    user?.type === "Bot" || (me ? user?.login === me : user?.login !== pull.user?.login);
  return [...(await listOf("reviews")), ...(await listOf("comments"))].filter(isOurs).map(({ body }) => ({
    text: body ?? "",
    keys: /<!-- tandem ([\w ]+) -->\s*$/.exec(body ?? "")?.[1]?.split(" ") ?? [],
  }));
}

/** Undefined when both the finding and its proof have been posted. */
export function newsOf(finding: Finding, earlier: EarlierComment[], isRetold: IsRetold): News | undefined {
  const { file, side, source, surroundings, title, body, proof } = finding;
  // Line numbers and words change from one review to the next, and the code does not.
  const code = digest([file, side, source.join("").replace(/\s/g, ""), surroundings].join("\0")).slice(0, 12);
  const own = code + digest(title + body).slice(0, 8);
  const isPosted = (key: string): boolean => earlier.some(({ keys }) => keys.includes(key));
  const retells = ({ text }: EarlierComment): boolean =>
    text.split(RULE).some((part) => isRetold(finding, part.replace(/<(details>|!--).*/s, "")));
  const retold = earlier.flatMap((comment) => comment.keys.filter((key) => key.startsWith(code) && retells(comment)));
  const key = isPosted(own) ? own : (retold[0] ?? own);
  const keys = proof ? [key, `${key}_${proof.status}`] : [key];
  return keys.every(isPosted) ? undefined : { finding, keys, isProofOnly: isPosted(key) };
}
