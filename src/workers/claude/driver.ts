import { randomUUID } from "node:crypto";
import { attempt, TandemError } from "../../system/errors.ts";
import type { Wire } from "../../system/processes/json-rpc.ts";
import { onLines } from "../../system/processes/streams.ts";
import type { Driver, DriverContext, RunSpec } from "../worker.ts";
import { launchOptions } from "./confinement.ts";
import { claudeEvents } from "./events.ts";
import { decide } from "./permissions.ts";

export async function openClaude(spec: RunSpec, context: DriverContext): Promise<Driver> {
  const { args, env } = await launchOptions(spec, context);
  const { stdin, stdout } = context.start(args, { cwd: spec.cwd, env }).process;
  const send = (message: object): void => void stdin.write(`${JSON.stringify(message)}\n`);
  const translate = claudeEvents(context);
  /** Messages that Claude Code has yet to take up. One that comes too late for a turn starts another. */
  const unseen = new Set<string>();
  let sandboxed = false;

  async function answer({ request_id, request }: Wire): Promise<void> {
    const response =
      request.subtype === "can_use_tool"
        ? { subtype: "success", response: await decide(request, { spec, sandboxed, context }) }
        : { subtype: "error", error: "Tandem does not handle this request." };
    send({ type: "control_response", response: { request_id, ...response } });
  }

  onLines(stdout, (line) => {
    const message: Wire = attempt(() => JSON.parse(line)) ?? {};
    if (message.subtype === "init") {
      sandboxed = message.sandbox_enabled === true;
      if (spec.access === "write" && !sandboxed && message.tools?.includes("Bash")) {
        context.fail(
          new TandemError("sandbox", "Claude Code started without its sandbox, so it was stopped. Run `tandem setup`."),
        );
      }
    }
    if (message.type === "control_request") answer(message).catch(context.fail);
    else if (!unseen.delete(message.uuid)) translate(message, unseen.size > 0);
  });

  function say(content: string): string {
    const uuid = randomUUID();
    // Without `client_composed`, `@file` is expanded and a leading `/word` runs as a command.
    send({ type: "user", uuid, message: { role: "user", content }, client_composed: true });
    return uuid;
  }

  return {
    prompt: async (text) => void say(text),
    steer: async (text) => Boolean(unseen.add(say(text))),
    interrupt: () => send({ type: "control_request", request_id: randomUUID(), request: { subtype: "interrupt" } }),
  };
}
