import { TandemError } from "../../system/errors.ts";
import type { Wire } from "../../system/processes/json-rpc.ts";
import { explain } from "../failures.ts";
import type { Driver, DriverContext, RunSpec } from "../worker.ts";
import { confirmConfinement, SERVER_FLAGS, settingsForUser, threadParams, trySandbox } from "./confinement.ts";
import { codexEvents } from "./events.ts";
import { CODEX, startServer } from "./server.ts";

export async function openCodex(spec: RunSpec, context: DriverContext): Promise<Driver> {
  // On Linux, Codex tries bubblewrap itself as it starts, and warns of any doubt.
  let isInDoubt = process.platform !== "linux";
  const events = codexEvents(context, () => (isInDoubt = true));
  const { peer, config, signedIn } = await startServer(context, SERVER_FLAGS, events);
  if (!signedIn) throw new TandemError("auth", "Codex is not signed in. Run `codex login`, or use --with claude.");

  const { data } = await peer.request("skills/list", { cwds: [spec.cwd] });
  const skills = data.flatMap((entry: Wire) => entry.skills.map((skill: Wire) => skill.path));
  const params = threadParams(spec, { config, skills }, context);
  const { resume } = spec;

  const started: Wire = resume
    ? await peer.request(resume.fork ? "thread/fork" : "thread/resume", {
        ...params,
        threadId: resume.session,
        excludeTurns: true,
      })
    : await peer.request("thread/start", params);
  confirmConfinement(spec, started, isInDoubt ? await trySandbox(peer) : undefined);
  const threadId: string = started.thread.id;
  context.emit({ type: "session", id: threadId, model: started.model });

  let turnId: string | undefined;
  const input = (text: string): object[] => [{ type: "text", text }];
  return {
    async prompt(text) {
      turnId = undefined;
      const { turn } = await peer
        .request("turn/start", { threadId, input: input(text), effort: spec.effort, outputSchema: spec.schema })
        .catch((error: Wire) => {
          throw error.data?.input_error_code === "input_too_large" ? explain(CODEX, "too_large", error.message) : error;
        });
      turnId = turn.id;
    },
    async steer(text) {
      if (!turnId) return false;
      return peer.request("turn/steer", { threadId, expectedTurnId: turnId, input: input(text) }).then(
        () => true,
        () => false,
      );
    },
    release: () => peer.request("thread/settings/update", { threadId, ...settingsForUser(spec) }),
    interrupt() {
      if (turnId) peer.request("turn/interrupt", { threadId, turnId }).catch(() => {});
    },
  };
}
