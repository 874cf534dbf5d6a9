import { isObject } from "../../system/parsing/schema.ts";
import { platform } from "../../system/platform/index.ts";
import type { RpcError } from "../../system/processes/json-rpc.ts";
import { onLines } from "../../system/processes/streams.ts";
import { explain } from "../failures.ts";
import type { Driver, DriverContext, RunSpec } from "../worker.ts";
import { type Confinement, confine, confirmConfinement, settingsForUser } from "./confinement.ts";
import { codexEvents, longWaitIn, refusalIn } from "./events.ts";
import type { OpenThread } from "./protocol.ts";
import { trySandbox } from "./sandbox-trial.ts";
import { CODEX, type Server, signIn, startServer } from "./server.ts";

export async function openCodex(spec: RunSpec, context: DriverContext): Promise<Driver> {
  const server = await startServer(context, codexEvents(context));
  const { request } = server;
  onLines(server.process.stderr, (line) => {
    const text = refusalIn(line);
    if (text) context.emit({ type: "declined", text });
    const wait = longWaitIn(line);
    // After Codex's own event for this retry, which would otherwise have the last word.
    if (wait) setTimeout(() => context.emit(wait), 200);
  });
  const [, confinement] = await Promise.all([signIn(server, context.env), confine(spec, server, context)]);
  // On Linux, Codex tries bubblewrap itself as it starts, and warns of any doubt.
  const isInDoubt = confinement.profile && (platform.name !== "linux" || server.hasWarned);
  const [opened, trial] = await Promise.all([
    openThread(spec, confinement, server),
    isInDoubt ? trySandbox(confinement, server, context) : undefined,
  ]);
  await confirmConfinement(confinement, opened, server);
  if (trial?.ok === false) throw explain(CODEX, "no_sandbox", `${trial.detail}. Fix: ${trial.fix}`);
  if (spec.search && server.requirements.allowedWebSearchModes?.includes("live") === false) {
    context.emit({ type: "note", text: "Codex's managed policy (allowed_web_search_modes) ruled out a live search." });
  }
  const threadId = opened.thread.id;
  context.emit({ type: "session", id: threadId, model: opened.model });

  const injects = !spec.listed && !opened.thread.attachedToThreadId && mayInject(server);
  let turnId: string | undefined;
  const input = (text: string): object[] => [{ type: "text", text }];
  return {
    async prompt(text) {
      turnId = undefined;
      if (injects) await inject(server, threadId, "user", text);
      const params = {
        threadId,
        input: injects ? [] : input(text),
        effort: spec.effort,
        outputSchema: spec.schema,
        ...(confinement.defersFolder && { environments: [{ environmentId: "local", cwd: spec.cwd }] }),
      };
      const { turn } = await request("turn/start", params).catch((error: RpcError) => {
        const isTooLarge = isObject(error.data) && error.data.input_error_code === "input_too_large";
        throw isTooLarge ? explain(CODEX, "too_large", error.message) : error;
      });
      turnId = turn.id;
    },
    async steer(text) {
      if (!turnId) return false;
      return request("turn/steer", { threadId, expectedTurnId: turnId, input: input(text) }).then(
        () => true,
        () => false,
      );
    },
    async release() {
      await request("thread/settings/update", { threadId, ...settingsForUser(spec) });
    },
    interrupt() {
      if (turnId) request("turn/interrupt", { threadId, turnId }).catch(() => {});
    },
  };
}

/**
 * Codex lists a thread once it has a message from the user, unless it is a fork that is attached to its source. An
 * injected prompt is no such message, but steering is. So a run that can be steered takes the time to fork.
 */
async function openThread(spec: RunSpec, { params, defersFolder }: Confinement, server: Server): Promise<OpenThread> {
  const { resume, listed, attended } = spec;
  const from = (threadId: string): object => ({ ...params, threadId, excludeTurns: true });
  const attach = (threadId: string): Promise<OpenThread> =>
    server.request("thread/fork", { ...from(threadId), attachToSource: true });
  if (resume && !resume.fork) return server.request("thread/resume", from(resume.session));
  // A thread that an older Codex stored takes no attached fork.
  if (resume) return attach(resume.session).catch(() => server.request("thread/fork", from(resume.session)));

  const source = await server.request("thread/start", { ...params, ...(defersFolder && { environments: [] }) });
  const canAttach = source.thread.attachedToThreadId !== undefined;
  if (listed || !canAttach || (!attended && mayInject(server))) return source;
  // Codex stores a thread, and so can fork it, only once it holds something.
  await inject(server, source.thread.id, "developer", "Tandem started this conversation.");
  return attach(source.thread.id).catch(() => source);
}

/** An injected prompt would pass by the hooks that a managed policy runs on every prompt. */
function mayInject({ requirements }: Server): boolean {
  return !requirements.featureRequirements?.hooks;
}

function inject({ request }: Server, threadId: string, role: string, text: string): Promise<unknown> {
  const message = { type: "message", role, content: [{ type: "input_text", text }] };
  return request("thread/inject_items", { threadId, items: [message] });
}
