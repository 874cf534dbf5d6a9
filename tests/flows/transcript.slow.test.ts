import { expect } from "vitest";
import { KITS, useKit, withAppServer } from "../support/codex.ts";
import { test } from "../support/index.ts";

test.for(KITS)("a transfer follows a fork and its rewinds in the Codex of the kit %s", async (kit, { lab }) => {
  useKit(lab, kit);
  lab.model.script = () => ({ text: "Noted." });
  const thread = await withAppServer(lab, async (request, say) => {
    const source = (await request("thread/start", { cwd: lab.repo })).thread.id;
    await say(source, "MARK_source");
    const threadId = (await request("thread/fork", { threadId: source })).thread.id;
    await say(source, "MARK_elsewhere");
    for (const kept of ["MARK_first", "MARK_second"]) {
      await request("thread/revert", { threadId, beforeTurnId: await say(threadId, "MARK_withdrawn") });
      await say(threadId, kept);
    }
    return threadId;
  });
  await lab.json(["transfer", "--with", "codex"], { env: { CODEX_THREAD_ID: thread } });
  expect(lab.model.requests.at(-1).text.match(/MARK_\w+/g)).toEqual(["MARK_source", "MARK_first", "MARK_second"]);
});
