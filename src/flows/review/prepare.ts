import type { Repository } from "../../git/repository.ts";
import type { AdmittedRequest } from "../admission.ts";
import type { PlanContext } from "../flow.ts";
import { checkSize } from "../prompt.ts";
import type { Asked, Change } from "./change.ts";
import type { ReviewInput } from "./input.ts";
import { LISTING_CHARACTERS, type PromptContent, reviewPrompt } from "./prompts.ts";
import { purposeOf } from "./purpose.ts";
import { readChange } from "./read-change.ts";
import { readRules, rulesFor } from "./rules.ts";
import { partsWithinLimit } from "./size-limit.ts";

/** A change that has been read and divided, and is ready for its reviewers. */
export interface PreparedReview {
  admitted: AdmittedRequest;
  change: Change;
  reviewInput: ReviewInput;
  parts: PromptContent[];
  notes: string[];
}

/** The least room for the diff that makes a prompt worth sending. */
const MIN_BUDGET = 1000;
const PURPOSE_CHARACTERS = 6000;

export async function prepareReview(
  admitted: AdmittedRequest,
  repository: Repository,
  asked: Asked,
  context: PlanContext,
): Promise<PreparedReview> {
  const { parts: most, prompt_characters: limit } = admitted.settings.limits;
  const { change, reviewInput } = await readChange(repository, asked, context, most * limit);
  const [rules, purpose] = await Promise.all([
    readRules(admitted, change),
    purposeOf(change, asked, Math.min(PURPOSE_CHARACTERS, limit / 20)),
  ]);
  const common = {
    admitted,
    change,
    exported: reviewInput.exported,
    purpose,
    rules: rules.general.map(({ section }) => section),
  };
  const overhead =
    reviewPrompt({ ...common, part: [], position: { title: "part 999 of 999", otherFiles: [] } }).length +
    LISTING_CHARACTERS;
  if (reviewInput.diffs.length > 0) {
    checkSize(overhead + MIN_BUDGET, admitted, "Shorten the focus, REVIEW.md or the project's instructions");
  }
  const nestedSize = rules.nested.reduce((total, { section }) => total + section.length + 2, 0);
  const pieces = partsWithinLimit(reviewInput, most, limit - overhead - Math.min(nestedSize, (limit - overhead) / 3));

  const notes: string[] = [];
  const parts = pieces.map((part, index): PromptContent => {
    const files = new Set(part.map(({ file }) => file));
    const otherFiles = reviewInput.diffs.map(({ file }) => file).filter((file) => !files.has(file));
    const position = pieces.length > 1 ? { title: `part ${index + 1} of ${pieces.length}`, otherFiles } : undefined;
    const content = { ...common, rules: [...common.rules], part, position };
    for (const { file, section } of rulesFor(rules, [...files])) {
      if (reviewPrompt(content).length + section.length + 2 <= limit) content.rules.push(section);
      else
        notes.push(
          `${file} did not fit in the reviewer's prompt. Raise limits.prompt_characters, or narrow the review.`,
        );
    }
    return content;
  });
  return { admitted, change, reviewInput, parts, notes };
}
