import { isInsideWorker } from "../../contract/environment.ts";
import { attempt } from "../../system/errors.ts";
import { sessionPath, statePath } from "../../system/files/paths.ts";
import { listFolder } from "../../system/files/storage.ts";
import { recordSessionOfParent } from "../host-session.ts";

interface HookEvent {
  hook_event_name?: string;
  session_id?: string;
  cwd?: string;
}

/** What a hook has to do. */
export interface HookTask {
  host: string;
  session: string;
  cwd?: string;
  event: "UserPromptSubmit" | "Stop" | "wake";
  hasGates: boolean;
}

const INPUT_PATIENCE_MS = 5000;

/** Reads a hook's event, and decides from two folder listings whether the rest of Tandem need be loaded at all. */
export async function readHookTask(args: string[]): Promise<HookTask | undefined> {
  const host = /--host[= ](claude|codex)\b/.exec(args.join(" "))?.[1];
  // Exit code 2 would block the turn of a host that has a faulty hook file.
  if (!host) return void process.stderr.write("Usage: tandem hook --host claude|codex\n");
  const { hook_event_name: name, session_id: session, cwd } = (await readEvent()) ?? {};
  if (isInsideWorker() || typeof session !== "string") return undefined;
  if (name === "SessionStart") return void attempt(() => recordSessionOfParent(session));

  const isOwed = listFolder(sessionPath(session, "notices")).length > 0;
  const hasGates = listFolder(statePath("gates")).length > 0;
  const task = { host, session, cwd, hasGates };
  if (args.includes("--wake")) return isOwed ? { ...task, event: "wake" } : undefined;
  return (name === "UserPromptSubmit" && (isOwed || hasGates)) || (name === "Stop" && hasGates)
    ? { ...task, event: name }
    : undefined;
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
