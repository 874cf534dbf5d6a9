import { homedir } from "node:os";
import fc from "fast-check";
import { expect, test } from "vitest";
import { findingText, prose } from "../../src/github/comment-text.ts";
import { seeded } from "../support/folder.ts";
import { FINDING } from "../support/index.ts";

const findingOf = (text, proof = {}) => ({
  ...FINDING,
  ...{ title: text, body: text, recommendation: text, file: text, source: [text], side: "new", grounding: "exact" },
  proof: { status: "proved", reason: text, command: text, output: text, test_patch: text, fix_patch: text, ...proof },
});
const textOf = (finding) => findingText(finding, { link: "link", isProofOnly: false });

test("outside a code block, no text can mention anyone, load an image, link or open a tag", () => {
  const pieces = [
    "@ann",
    "&#64;ann",
    "![x](http://a.test/i.png)",
    "<img src=x>",
    "<!--",
    "[r]: /x",
    "#12",
    "https://a.test/",
  ];
  const marks = [
    "`",
    "``",
    "```",
    "~~~",
    "\\",
    "\n",
    "\n\n",
    "\r",
    "    ",
    "- ",
    "|",
    "a",
    "```suggestion\n",
    "\n```\n",
  ];
  const texts = fc
    .array(fc.constantFrom(...pieces, ...marks), { maxLength: 16, size: "max" })
    .map((parts) => parts.join(""));
  fc.assert(
    fc.property(texts, fc.constantFrom("proved", "inconclusive"), (text, status) => {
      const outside = textOf(findingOf(text, { status }))
        .replace(/(?<=\n\n)(`{3,})(diff)?\n.*?\n\1(?=\n\n|$)/gs, "")
        .replace(/^\[(.*)\]\(link\)$/m, "$1")
        .replace(/<\/?(code|details|summary)>/g, "");
      expect(outside).not.toMatch(/@\w|&#64;|[<[\]\\]|(?<!&)#\d|:\/\/|```|~~~/);
    }),
    seeded(1500),
  );
});

test("ordinary Markdown stays readable", () => {
  const text = "In `src/__tests__/db.js`, max_size is wrong:\n\n- first\n- second";
  expect(prose(`${text}\n\n\`\`\`js\nif (a < b) @x\n\`\`\`\nSo **fix** it.`)).toBe(
    `${text}\n\n\`\`\`\nif (a < b) @x\n\`\`\`\n\nSo **fix** it.`,
  );
});

test("secrets and the home folder are kept out of every part", () => {
  const token = `ghp_${"a1".repeat(18)}`;
  const text = textOf(findingOf(`${token} in ${homedir()}/shop`));
  expect(text).not.toContain(token.slice(0, 8));
  expect(text).not.toContain(`${homedir()}/shop`);
});

test("the longest comment is within GitHub's limit", () => {
  for (const unit of ["[", "`<`", "`@` ", "`", "```\n"]) {
    const patch = unit.repeat(6000 / unit.length);
    const finding = findingOf(unit.repeat(100_000), { test_patch: patch, fix_patch: patch });
    expect(textOf(finding).length).toBeLessThan(59_000);
  }
});
