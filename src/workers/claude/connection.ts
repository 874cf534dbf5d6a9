import { randomUUID } from "node:crypto";
import { unlinkSync } from "node:fs";
import { join } from "node:path";
import { attempt } from "../../system/errors.ts";
import { claudeHome } from "../../system/files/paths.ts";
import { onLines } from "../../system/processes/streams.ts";
import type { DriverContext } from "../worker.ts";
import type { ClaudeSettings, ControlRequest, Message, Report } from "./protocol.ts";

export interface Launch {
  args: string[];
  cwd: string;
  env: NodeJS.ProcessEnv;
  /** The tools before and after which Claude Code is to call back. */
  hooks: Record<string, string>;
}

export interface Connection {
  /** Undefined if Claude Code did not accept the settings. */
  report: Promise<Report | undefined>;
  send(message: object): void;
  /** Lets the process go, for one that is started in another way. */
  discard(): void;
  onMessage(message: Message): void;
  /** Gives nothing for a request that it does not know. */
  onRequest(request: ControlRequest): Promise<object | undefined>;
}

interface SettingsResponse {
  effective: ClaudeSettings;
  sources: { source: string; settings: ClaudeSettings }[];
}

const STREAMING =
  "-p --input-format stream-json --output-format stream-json --verbose --include-partial-messages --replay-user-messages";

/** Starts Claude Code and speaks its control protocol. With `mayRefuse`, an exit before the report fails nothing. */
export function connect(context: DriverContext, { args, cwd, env, hooks }: Launch, mayRefuse: boolean): Connection {
  let ignoresExit = mayRefuse;
  const child = context.start([...STREAMING.split(" "), ...args], { cwd, env, ignoresExit: () => ignoresExit });
  const { stdin, stdout } = child.process;
  const awaited = new Map<string, (response: { response?: object; error?: string }) => void>();
  const send = (message: object): void => void stdin.write(`${JSON.stringify(message)}\n`);

  async function ask<T>(request: object): Promise<T> {
    const id = randomUUID();
    send({ type: "control_request", request_id: id, request });
    return new Promise((resolve, reject) =>
      awaited.set(id, ({ response, error }) => (error ? reject(new Error(error)) : resolve(response as T))),
    );
  }

  async function report(): Promise<Report | undefined> {
    const callbacks = Object.entries(hooks).map(([event, matcher]) => [event, [{ matcher, hookCallbackIds: [event] }]]);
    const [started, { effective, sources }] = await Promise.all([
      ask<{ sandbox_enabled?: boolean }>({ subtype: "initialize", hooks: Object.fromEntries(callbacks) }),
      ask<SettingsResponse>({ subtype: "get_settings" }),
    ]);
    const from = (name: string): ClaudeSettings | undefined => sources.find(({ source }) => source === name)?.settings;
    // One invalid value makes it pass over the whole file, with the sandbox and the deny rules.
    if (!from("flagSettings")) return undefined;
    ignoresExit = false;
    // Older versions do not say, but with `failIfUnavailable` they would have exited.
    const isSandboxed = started.sandbox_enabled ?? effective.sandbox?.enabled === true;
    return { policy: from("policySettings") ?? {}, isSandboxed, isOlder: started.sandbox_enabled === undefined };
  }

  async function answer(id: string, request: ControlRequest): Promise<void> {
    const response = await connection.onRequest(request);
    const outcome = response ? { subtype: "success", response } : { subtype: "error", error: "Not handled." };
    send({ type: "control_response", response: { request_id: id, ...outcome } });
  }

  onLines(stdout, (line) => {
    try {
      const message: Message | undefined = attempt(() => JSON.parse(line));
      if (message?.type === "system" && message.subtype === "init") unregister(env, child.process.pid);
      if (message?.type === "control_request") answer(message.request_id, message.request).catch(context.fail);
      else if (message?.type === "control_response") awaited.get(message.response.request_id)?.(message.response);
      else if (message && !ignoresExit) connection.onMessage(message);
    } catch (error) {
      context.fail(error);
    }
  });

  const connection: Connection = {
    report: Promise.race([report(), child.exited.then(() => undefined)]),
    send,
    discard() {
      ignoresExit = true;
      stdin.end();
    },
    onMessage: () => {},
    onRequest: async () => undefined,
  };
  return connection;
}

/** While a worker is in Claude Code's list of running sessions, even as a killed process, its own cannot be resumed. */
function unregister(env: NodeJS.ProcessEnv, pid?: number): void {
  attempt(() => unlinkSync(join(claudeHome(env), "sessions", `${pid}.json`)));
}
