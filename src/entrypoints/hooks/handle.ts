import type { Caller } from "../../contract/request.ts";
import { beginTurn, endTurn } from "../../flows/gate/gate.ts";
import { failureOf } from "../../system/errors.ts";
import { realPath } from "../../system/files/paths.ts";
import type { HookTask } from "./event.ts";
import { dueNotices, wakeOnNotice } from "./wake.ts";

/** Never breaks a turn: whatever goes wrong, the exit code is 0, and the user gets a note. */
export async function runHook(task: HookTask): Promise<void> {
  const output = await perform(task).catch((error) => ({
    systemMessage: `Tandem's hook failed, and lets the turn go on. ${failureOf(error).message}`,
  }));
  if (output) process.stdout.write(`${JSON.stringify(output)}\n`);
}

async function perform({ host, session, cwd, event, hasGates }: HookTask): Promise<object | undefined> {
  if (event === "wake") return wakeOnNotice(session);
  const caller: Caller = { host, session, workspace: realPath(cwd ?? process.cwd()) };
  if (event === "UserPromptSubmit") {
    if (hasGates) await beginTurn(caller);
    const additionalContext = (await dueNotices(session)).join("\n");
    return additionalContext ? { hookSpecificOutput: { hookEventName: event, additionalContext } } : undefined;
  }
  const interrupt = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => interrupt.abort());
  const { block, note } = await endTurn(caller, interrupt.signal);
  return block ? { decision: "block", reason: block } : note ? { systemMessage: note } : undefined;
}
