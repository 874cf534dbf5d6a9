import type { DriverContext } from "./worker.ts";

/** Codex and Claude Code put their questions in the same shape. */
export interface Question {
  question: string;
  options?: { label: string }[] | null;
}

/** Puts the worker's questions to the user as one, and returns the answer. */
export function askUser(context: DriverContext, questions: Question[]): Promise<string> {
  const lines = questions.flatMap(({ question, options }) => [
    question,
    ...(options ?? []).map(({ label }) => `- ${label}`),
  ]);
  return new Promise((reply) => context.emit({ type: "question", text: lines.join("\n"), reply }));
}

/** Whether the worker may do this beyond its sandbox. */
export function askApproval(context: DriverContext, text: string): Promise<boolean> {
  return new Promise((reply) => context.emit({ type: "approval", text, reply }));
}
