import type { Caller } from "../contract/request.ts";
import { attempt, failureOf } from "../system/errors.ts";
import { listFolder } from "../system/files.ts";
import { realPath, sessionPath, statePath } from "../system/paths.ts";

interface HookEvent {
  hook_event_name?: string;
  session_id?: string;
  cwd?: string;
}

const INPUT_PATIENCE_MS = 5000;

/** Never breaks a turn: whatever goes wrong, the exit code is 0, and the user gets a note. */
export async function runHook(args: string[]): Promise<void> {
  const host = /--host[= ](claude|codex)\b/.exec(args.join(" "))?.[1];
  if (!host) {
    // Exit code 2 would block the turn of a host that has a faulty hook file.
    process.stderr.write("Usage: tandem hook --host claude|codex\n");
    return;
  }
  const event = await readEvent();
  const { isInsideWorker } = await import("../contract/environment.ts");
  if (isInsideWorker() || typeof event?.session_id !== "string") return;

  const session = event.session_id;
  const caller = (): Caller => ({ host, session, workspace: realPath(event.cwd ?? process.cwd()) });
  const output = await handle(event.hook_event_name, session, caller, args.includes("--wake")).catch((error) => ({
    systemMessage: `Tandem's hook failed, and lets the turn go on. ${failureOf(error).message}`,
  }));
  if (output) process.stdout.write(`${JSON.stringify(output)}\n`);
}

async function handle(
  name: string | undefined,
  session: string,
  caller: () => Caller,
  wakes: boolean,
): Promise<object | undefined> {
  // Two folder listings decide whether there is anything to do, before any more code is loaded.
  const isOwed = listFolder(sessionPath(session, "notices")).length > 0;
  const hasGates = listFolder(statePath("gates")).length > 0;

  if (wakes) return isOwed ? (await import("./wake.ts")).wakeOnNotice(session) : undefined;
  if (name === "SessionStart") (await import("./host-session.ts")).recordSessionOfParent(session);
  if (name === "UserPromptSubmit") {
    if (hasGates) await (await import("../flows/gate/gate.ts")).beginTurn(caller());
    const additionalContext = isOwed && (await (await import("./wake.ts")).dueNotices(session)).join("\n");
    return additionalContext ? { hookSpecificOutput: { hookEventName: name, additionalContext } } : undefined;
  }
  if (name !== "Stop" || !hasGates) return undefined;

  const interrupt = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => interrupt.abort());
  const { block, note } = await (await import("../flows/gate/gate.ts")).endTurn(caller(), interrupt.signal);
  return block ? { decision: "block", reason: block } : note ? { systemMessage: note } : undefined;
}

/** A host may leave standard input open, so the event is taken as soon as its JSON is whole. */
function readEvent(): Promise<HookEvent | undefined> {
  return new Promise((resolve) => {
    let text = "";
    const finish = (event?: HookEvent): void => {
      clearTimeout(timer);
      process.stdin.destroy();
      resolve(event);
    };
    const timer = setTimeout(finish, INPUT_PATIENCE_MS);
    process.stdin
      .setEncoding("utf8")
      .on("end", finish)
      .on("error", () => finish());
    process.stdin.on("data", (chunk: string) => {
      text += chunk;
      const event = text.trimEnd().endsWith("}") ? attempt(() => JSON.parse(text.trimStart())) : undefined;
      if (event) finish(event);
    });
  });
}
