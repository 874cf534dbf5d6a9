import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { TandemError } from "../../system/errors.ts";
import { explain } from "../failures.ts";
import type { Driver, DriverContext, RunSpec, WorkerEvent } from "../worker.ts";
import { type Confinement, confine } from "./confinement.ts";
import { type Connection, connect } from "./connection.ts";
import { CLAUDE, claudeEvents } from "./events.ts";
import { Instructions } from "./instructions.ts";
import { launchOptions } from "./launch.ts";
import { decide, screen } from "./permissions.ts";
import type { ToolInput } from "./protocol.ts";
import { StandIns } from "./stand-ins.ts";
import { HELPER, userSettings } from "./user-settings.ts";

/** Who the user is, which model they use, and what they forbid. */
const ESSENTIAL = /^(env|permissions|sandbox|model|modelOverrides|forceLogin\w+)$/;

export async function openClaude(spec: RunSpec, context: DriverContext): Promise<Driver> {
  const standIns = new StandIns(spec);
  const { connection, confinement, instructions } = await startConfined(spec, context);
  if (confinement.problem) {
    const { detail, fix, cause } = confinement.problem;
    const isForContainer = cause === "machine" && !spec.host?.sandbox;
    const otherFix = isForContainer ? ", or in a container set workers.claude.sandbox to false" : "";
    const text = `Claude Code's sandbox ${detail}, so it had file tools and no shell, and could run no tests. Fix: ${fix}${otherFix}`;
    context.emit({ type: "note", text });
  }

  const situation = { spec, confinement, context, asked: new Set<string>() };
  const isSandboxed = confinement.shell === "sandboxed";
  const emit = (event: WorkerEvent): void => {
    if (event.type === "tool_done") standIns.commandEnds(event.id);
    context.emit(event);
  };
  const translate = claudeEvents({ ...context, emit }, situation.asked);
  /** Messages that Claude Code has yet to take up. One that comes too late for a turn starts another. */
  const unseen = new Set<string>();
  connection.onMessage = (message) => {
    if (message.type === "user") unseen.delete(message.uuid ?? "");
    translate(message, unseen.size > 0);
  };
  connection.onRequest = async (request) => {
    if (request.subtype === "can_use_tool") return decide(request, situation);
    if (request.subtype !== "hook_callback") return undefined;
    const { tool_name, tool_use_id, tool_input } = request.input;
    const isConfined = isSandboxed && tool_name === "Bash" && !(tool_input as ToolInput).dangerouslyDisableSandbox;
    if (isConfined) standIns.commandStarts(tool_use_id);
    if (request.input.hook_event_name === "PreToolUse") return screen(request.input, situation);
    const additionalContext = instructions.forFile((tool_input as ToolInput).file_path ?? "");
    return additionalContext ? { hookSpecificOutput: { hookEventName: "PostToolUse", additionalContext } } : {};
  };

  function say(content: string): string {
    const uuid = randomUUID();
    // Without `client_composed`, `@file` is expanded and a leading `/word` runs as a command.
    connection.send({ type: "user", uuid, message: { role: "user", content }, client_composed: true });
    return uuid;
  }

  return {
    async release() {
      if (isSandboxed) standIns.release();
    },
    prompt: async (text) => void say(text),
    steer: async (text) => Boolean(unseen.add(say(text))),
    interrupt: () =>
      connection.send({ type: "control_request", request_id: randomUUID(), request: { subtype: "interrupt" } }),
  };
}

/**
 * Starts Claude Code, and checks what it reports before it gets a prompt. It is started again if managed settings call
 * for a tighter confinement, or if it rejects the user's settings.
 */
export async function startConfined(
  spec: RunSpec,
  context: DriverContext,
): Promise<{ connection: Connection; confinement: Confinement; instructions: Instructions }> {
  const all = await userSettings(spec, context.env);
  const env = { ...context.env, ...all.env };
  const instructions = new Instructions(spec, env, all.claudeMdExcludes);
  const extras = { env, instructions: instructions.atStart() };

  let own = all;
  let confinement = await confine(spec, own, env);
  for (;;) {
    const connection = connect(context, launchOptions(spec, context, confinement, extras), own === all);
    const report = await connection.report;
    if (!report && own !== all) {
      throw new TandemError("worker", "Claude Code rejects your settings. Run `claude doctor` to see why.");
    }
    if (!report)
      own = Object.fromEntries(Object.entries(all).filter(([key]) => ESSENTIAL.test(key) || HELPER.test(key)));
    const started = confinement;
    confinement = await confine(spec, own, env, report);
    if (report && started.shell === confinement.shell && isDeepStrictEqual(started.settings, confinement.settings)) {
      if (confinement.shell === "sandboxed" && !report.isSandboxed) throw explain(CLAUDE, "no_sandbox", "");
      const text = "Claude Code rejects one of your settings, so it had only the essential ones. Run `claude doctor`.";
      if (own !== all) context.emit({ type: "note", text });
      return { connection, confinement, instructions };
    }
    connection.discard();
  }
}
