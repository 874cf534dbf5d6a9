import type { Seat } from "../../jobs/conversation.ts";
import { converse } from "../../jobs/converse.ts";
import { usage } from "../../system/errors.ts";
import { maskTokens } from "../../system/secrets.ts";
import { printable } from "../../system/text.ts";
import { requireInstalled } from "../../workers/session.ts";
import { assign, type Brief } from "../brief.ts";
import type { Plan } from "../flow.ts";
import { block, checkSize, compose } from "../prompt.ts";
import { seatOf } from "../seats.ts";
import { findTranscript, readTranscript } from "./transcript.ts";

/** Starts a conversation in the other agent with this one's transcript, through its ordinary input and no private file format. */
export async function planTransfer(brief: Brief): Promise<Plan> {
  const { input, caller } = brief.request;
  const path = input.transcript ?? findTranscript(caller);
  const { from, entries } = await readTranscript(path);
  const other = otherSeat(brief, from);
  const seat = other ?? (brief.seats[0] as Seat);

  if (seat.worker.reopen("") === null) {
    throw usage(`${seat.worker.title} has no command that opens a conversation, so nothing can be transferred to it.`);
  }

  const promptWith = (kept: string[]): string =>
    compose(
      input.agent && brief.agent.instructions,
      `The user is moving this conversation to you from ${from === "codex" ? "Codex" : "Claude Code"}. It is history: do not act on it now, and do not transfer it again.`,
      block("conversation", maskTokens(kept.join("\n\n")).text),
      input.prompt && `The user adds:\n${block("note", input.prompt)}`,
      "Reply with two or three sentences on where the work stands. The user will go on from there.",
    );
  // The newest entries matter most, so the oldest are the ones that go.
  let [first, room] = [entries.length, brief.settings.limits.prompt_characters - promptWith([]).length];
  while (first > 0 && (room -= (entries[first - 1] as string).length + 2) > 0) first--;
  const prompt = promptWith(entries.slice(Math.min(first, entries.length - 1)));
  checkSize(prompt.length, brief, "Compact the conversation first");

  return {
    amends: other && { seats: [other], notes: [] },
    preview: { target: path, parts: 1, characters: prompt.length },
    async run(job) {
      requireInstalled(seat.worker);
      if (first > 0) {
        job.note(
          `The conversation was too long for one prompt: the oldest ${first} of its ${entries.length} entries were left out. The whole is in ${path}.`,
        );
      }
      const text = await converse(job, assign(brief, seat, { cwd: brief.request.cwd }), (talk) => talk.say(prompt));
      job.keep({ result: { text: printable(text), changes: [] } });
    },
  };
}

/** Unless the user names it, a conversation does not go back to the agent that it came from. */
function otherSeat({ request: { input }, seats, settings }: Brief, from: string): Seat | undefined {
  if (input.with || seats[0]?.worker.name !== from) return undefined;
  const { worker, model, effort } = seatOf(from === "codex" ? "claude" : "codex", settings);
  return { worker, model: input.model ?? model, effort: input.effort ?? effort };
}
