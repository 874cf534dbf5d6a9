import { runWithFallback } from "../../supervision/run-with-fallback.ts";
import type { WorkerChoice } from "../../supervision/worker-run.ts";
import { usage } from "../../system/errors.ts";
import { paragraphs, printable } from "../../system/text/format.ts";
import { maskTokens } from "../../system/text/secrets.ts";
import { requireInstalled } from "../../workers/worker-process.ts";
import { type AdmittedRequest, assign } from "../admission.ts";
import type { Plan } from "../flow.ts";
import { block, checkSize } from "../prompt.ts";
import { configuredWorker } from "../worker-choice.ts";
import { findTranscript, readTranscript } from "./transcript.ts";

/** Starts a conversation in the other agent with this one's transcript, through its ordinary input and no private file format. */
export async function planTransfer(admitted: AdmittedRequest): Promise<Plan> {
  const { input, caller } = admitted.request;
  const path = input.transcript ?? findTranscript(caller);
  const { from, entries } = await readTranscript(path);
  const other = otherWorker(admitted, from);
  const choice = other ?? (admitted.choices[0] as WorkerChoice);

  if (choice.worker.reopen("") === null) {
    throw usage(
      `${choice.worker.title} has no command that opens a conversation, so nothing can be transferred to it.`,
    );
  }

  const promptWith = (kept: string[]): string =>
    paragraphs(
      input.agent && admitted.agent.instructions,
      `The user is moving this conversation to you from ${from === "codex" ? "Codex" : "Claude Code"}. It is history: do not act on it now, and do not transfer it again.`,
      block("conversation", maskTokens(kept.join("\n\n")).text),
      input.prompt && `The user adds:\n${block("note", input.prompt)}`,
      "Reply with two or three sentences on where the work stands. The user will go on from there.",
    );
  // The newest entries matter most, so the oldest are the ones that go.
  let [first, room] = [entries.length, admitted.settings.limits.prompt_characters - promptWith([]).length];
  while (first > 0 && (room -= (entries[first - 1] as string).length + 2) > 0) first--;
  const prompt = promptWith(entries.slice(Math.min(first, entries.length - 1)));
  checkSize(prompt.length, admitted, "Compact the conversation first");

  return {
    amends: other && { choices: [other], notes: [] },
    preview: { target: path, parts: 1, characters: prompt.length },
    async run(job) {
      requireInstalled(choice.worker);
      if (first > 0) {
        job.note(
          `The conversation was too long for one prompt: the oldest ${first} of its ${entries.length} entries were left out. The whole is in ${path}.`,
        );
      }
      const text = await runWithFallback(
        job,
        assign(admitted, choice, { cwd: admitted.request.cwd, listed: true }),
        (run) => run.say(prompt),
      );
      job.keep({ result: { text: printable(text), changes: [] } });
    },
  };
}

/** Unless the user names it, a conversation does not go back to the agent that it came from. */
function otherWorker(
  { request: { input }, choices, settings }: AdmittedRequest,
  from: string,
): WorkerChoice | undefined {
  if (input.with || choices[0]?.worker.name !== from) return undefined;
  const { worker, model, effort } = configuredWorker(from === "codex" ? "claude" : "codex", settings);
  return { worker, model: input.model ?? model, effort: input.effort ?? effort };
}
