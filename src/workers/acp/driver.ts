import { existsSync } from "node:fs";
import type {
  InitializeRequest,
  InitializeResponse,
  LoadSessionResponse,
  NewSessionResponse,
  PromptRequest,
  PromptResponse,
} from "@agentclientprotocol/sdk";
import { TandemError } from "../../system/errors.ts";
import { isWithin } from "../../system/files/paths.ts";
import { VERSION } from "../../system/loading/runtime.ts";
import { connect, type Peer, type RpcError } from "../../system/processes/json-rpc.ts";
import { onLines } from "../../system/processes/streams.ts";
import { sharedEnvironment } from "../command.ts";
import { causeOf, explain, kindOf, type WorkerLabel } from "../failures.ts";
import type { Diagnosis, Driver, DriverContext, RunSpec, Worker, WorkerEvent } from "../worker.ts";
import { acpEvents } from "./events.ts";

/** What differs from one Agent Client Protocol agent to the next. */
export interface AcpAgent extends WorkerLabel, Pick<Worker, "name" | "command" | "install" | "unconfined" | "reopen"> {
  launch(spec: RunSpec, scratch: string): Launch | Promise<Launch>;
  /** The protocol has no word for a retry. An agent may tell of one in a thought, or in a line of its log. */
  readThought?(text: string): WorkerEvent | undefined;
  readLog?(line: string): WorkerEvent | undefined;
}

interface Launch {
  args: string[];
  env: NodeJS.ProcessEnv;
  /** Asks how long the wait is that its log has told of. */
  retryDelay?(): Promise<number | undefined>;
}

/** What the built-in agents report, although the protocol has no such fields yet. */
interface UnstableFields {
  models?: { currentModelId?: string };
  usage?: { inputTokens?: number; outputTokens?: number };
}

const AUTH_REQUIRED = -32000;

export function acpWorker(agent: AcpAgent): Worker {
  return {
    ...agent,
    can: { resume: true, fork: false },
    open: (spec, context) => open(agent, spec, context),
    inspect: (context) => inspect(agent, context),
  };
}

async function open(agent: AcpAgent, spec: RunSpec, context: DriverContext): Promise<Driver> {
  const hidden = spec.hidden?.find((path) => isWithin(spec.cwd, path) && existsSync(path));
  if (hidden) {
    const message = `The host may not read ${hidden}, and ${agent.title} has no sandbox to keep it out. Run this in a terminal.`;
    throw new TandemError("sandbox", message);
  }
  const { args, env, retryDelay } = await agent.launch(spec, context.scratch);
  const { stdout, stderr, stdin } = context.start(args, {
    cwd: spec.cwd,
    env: { ...sharedEnvironment(spec), ...env },
  }).process;
  const events = acpEvents(spec, context, agent.readThought);
  const { readLog } = agent;
  if (readLog) {
    onLines(stderr, (line) => {
      const event = readLog(line);
      if (event) context.emit(event);
      if (event?.type !== "retry" || causeOf(event.error) !== "rate_limit") return;
      void retryDelay?.().then((delayMs) => delayMs && context.emit({ ...event, delayMs }));
    });
  }

  const raw = connect(stdout, stdin, events);
  const peer: Peer = {
    ...raw,
    request: <T>(method: string, params: object) =>
      raw.request<T>(method, params).catch((error) => Promise.reject(failure(agent, error))),
  };

  const hello: InitializeRequest = {
    protocolVersion: 1,
    clientCapabilities: {},
    clientInfo: { name: "tandem", version: VERSION },
  };
  const { agentCapabilities } = await peer.request<InitializeResponse>("initialize", hello);
  if (spec.resume && !agentCapabilities?.loadSession) {
    throw new TandemError("worker", `${agent.title} cannot continue a conversation. Start a fresh one.`);
  }
  const place = { cwd: spec.cwd, mcpServers: [] };
  const session: NewSessionResponse & UnstableFields = spec.resume
    ? {
        ...(await peer.request<LoadSessionResponse>("session/load", { ...place, sessionId: spec.resume.session })),
        sessionId: spec.resume.session,
      }
    : await peer.request<NewSessionResponse>("session/new", place);
  const { sessionId } = session;

  const model = await choose(peer, session, "model", spec.model);
  if (spec.effort && !(await choose(peer, session, "thought_level", spec.effort))) {
    context.emit({ type: "note", text: `${agent.title} has no effort setting, so the effort was not applied.` });
  }
  if (spec.access === "write" && !spec.approvals && !spec.unsandboxed && !agent.unconfined) {
    context.emit({
      type: "note",
      text: `${agent.title} has no sandbox, so it had no shell and could run no tests. --approvals gives it one.`,
    });
  }
  if (agent.unconfined) {
    context.emit({
      type: "note",
      text: `Tandem cannot confine ${agent.title}: it can only refuse what that agent asks permission for.`,
    });
  }
  context.emit({ type: "session", id: sessionId, model: model ?? session.models?.currentModelId ?? null });

  const usage = { input_tokens: 0, output_tokens: 0, cost_usd: null };
  return {
    async prompt(text) {
      events.beginTurn();
      context.emit({ type: "asking" });

      const request: PromptRequest = { sessionId, prompt: [{ type: "text", text }] };
      const response = await peer.request<PromptResponse & UnstableFields>("session/prompt", request);
      if (response.usage) {
        usage.input_tokens += response.usage.inputTokens ?? 0;
        usage.output_tokens += response.usage.outputTokens ?? 0;
        context.emit({ type: "usage", usage: { ...usage } });
      }
      const answer = events.endTurn();
      if (response.stopReason !== "end_turn") {
        throw new TandemError("worker", `${agent.title} stopped before it had finished: ${response.stopReason}.`);
      }
      context.emit({ type: "answer", text: answer });
    },
    steer: async () => false,
    interrupt: () => peer.notify("session/cancel", { sessionId }),
  };
}

/** Sets a session option if the agent has it, and returns its value. */
async function choose(
  peer: Peer,
  session: NewSessionResponse,
  category: string,
  value?: string,
): Promise<string | undefined> {
  const option = session.configOptions?.find((candidate) => candidate.category === category);
  if (!option) return undefined;
  if (value && value !== option.currentValue) {
    await peer.request("session/set_config_option", { sessionId: session.sessionId, configId: option.id, value });
  }
  return value ?? String(option.currentValue);
}

function failure(agent: AcpAgent, { code, message, data }: RpcError): TandemError {
  const detail = [message, (data as { details?: string } | undefined)?.details].filter(Boolean).join(": ");
  return explain(agent, code === AUTH_REQUIRED ? "auth" : kindOf(code > 0 ? code : null, detail), detail);
}

async function inspect(agent: AcpAgent, context: DriverContext): Promise<Diagnosis[]> {
  const sandbox: Diagnosis = {
    topic: "sandbox",
    ok: true,
    detail: "none of its own: its shell needs --approvals or --access full",
  };
  try {
    await open(agent, { cwd: context.scratch, access: "read" }, context);
    return [{ topic: "sign_in", ok: true, detail: "opens a session" }, sandbox];
  } catch (error) {
    if ((error as TandemError).kind !== "auth") throw error;
    return [{ topic: "sign_in", ok: false, detail: "not signed in", fix: agent.signIn }, sandbox];
  }
}
