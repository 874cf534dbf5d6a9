import { homedir } from "node:os";
import type { Finding, Proof } from "../contract/review.ts";
import { fenced } from "../report/markdown.ts";
import { failingAssertion } from "../report/proof.ts";
import { oneLine, paragraphs, printable } from "../system/text/format.ts";
import { redact } from "../system/text/secrets.ts";

// Together, these stay under GitHub's 65,536 characters for one comment.
const MAX_PROSE = 4000;
const MAX_CODE = 1500;
const MAX_PATCH = 6000;

const PROOF_LABELS: Record<Proof["status"], string> = {
  proved: "Proved: a test fails on this code, and passes with a fix",
  not_reproduced: "Not reproduced",
  inconclusive: "The proof was inconclusive",
};

/** A finding as GitHub's Markdown. `link` leads to its lines, for one that is not shown beside them. */
export function findingText(finding: Finding, { link, isProofOnly }: { link?: string; isProofOnly: boolean }): string {
  const { severity, title, body, recommendation, file, line_start, side, source, grounding, proof } = finding;
  const place = span(oneLine(safe(`${file}:${line_start}`), 300));
  const where =
    grounding === "unverified"
      ? `${place} (unverified: the quoted code is not in the reviewed files)`
      : side === "old"
        ? `${place} (removed code)`
        : `[${place}](${link})`;
  return paragraphs(
    `**${severity}:** ${prose(oneLine(safe(title), 200))}`,
    link && where,
    link && source.length > 0 && block(source.join("\n")),
    isProofOnly ? "This finding was posted earlier. What is new:" : prose(body),
    !isProofOnly && recommendation && `**Fix:** ${prose(recommendation).replace(/^```/, "\n\n```")}`,
    proof && proofText(proof),
  );
}

/** A model's Markdown with its code and lists kept, and nothing that can mention, link, load or hide. */
export function prose(text: string, limit = MAX_PROSE): string {
  const parts = clip(safe(text), limit).split(/^[ \t]*(`{3,}|~{3,})[^`\n]*\n([\s\S]*?)\n[ \t]*\1[ \t]*$/m);
  // Without its language, a block cannot be a suggestion or a diagram.
  const kept = parts.map((part, at) => [at % 3 === 0 && withSpans(part.trim()), at % 3 === 2 && fenced(part)]);
  const markdown = paragraphs(...kept.flat());
  return markdown.length > MAX_PROSE + 1000 ? prose(text, limit / 2) : markdown;
}

function proofText({ status, reason, command, output, test_patch, fix_patch }: Proof): string {
  if (status !== "proved") return `**${PROOF_LABELS[status]}.** ${prose(oneLine(safe(reason), 500))}`;
  const patch = (label: string, text: string): string =>
    text.length > MAX_PATCH ? `${label} is too long to show here.` : `${label}:\n\n${fenced(safe(text), "diff")}`;
  return paragraphs(
    `<details><summary>${PROOF_LABELS[status]}</summary>`,
    block(`$ ${command}`),
    block(failingAssertion(safe(output)).join("\n")),
    patch("The test", test_patch),
    patch("The fix", fix_patch),
    "</details>",
  );
}

function withSpans(text: string): string {
  return text
    .split(/`([^`\n]+)`/)
    .map((part, at) => (at % 2 ? span(part) : escaped(part)))
    .join("");
}

/** A table or a bare URL can break a code span open, so backticks are used only for what would be harmless outside. */
function span(code: string): string {
  if (!/[@<[\]#&`~\\]|:\/\//.test(code)) return `\`${code}\``;
  return `<code>${escaped(code).replaceAll("*", "&#42;")}</code>`;
}

/** Entities, since a URL can swallow a backslash. GitHub finds mentions after it has decoded them, hence the joiner. */
function escaped(text: string): string {
  return text
    .replace(/@|#(?=\d)/g, "$&\u2060")
    .replace(/[&<[\]`\\~$]|\b_|_\b|:(?=\/\/)|(?<=^\s*)(?:[#>=]|-(?=[-\s]*$))/gm, (mark) => `&#${mark.charCodeAt(0)};`);
}

function block(code: string): string {
  return fenced(clip(safe(code), MAX_CODE));
}

/** Masks before anything is cut, so that no secret is left in half. */
function safe(text: string): string {
  return redact(printable(text)).replaceAll(`${homedir()}/`, "~/");
}

function clip(text: string, limit: number): string {
  return text.length > limit ? `${text.slice(0, limit)}…` : text;
}
