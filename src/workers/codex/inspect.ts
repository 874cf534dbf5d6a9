import { FORWARDED_VARIABLES } from "../../contract/environment.ts";
import type { Peer, Wire } from "../../system/processes/json-rpc.ts";
import type { Diagnosis, DriverContext } from "../worker.ts";
import { trySandbox } from "./confinement.ts";
import { type Server, startServer } from "./server.ts";

export async function inspectCodex(context: DriverContext): Promise<Diagnosis[]> {
  // Plugins stay on here, since Tandem's own hooks are one of the questions. No thread starts, so nothing runs.
  const server = await startServer(context, [], { request: () => undefined, notification: () => {} });
  const [sandbox, hooks] = await Promise.all([trySandbox(server.peer), hookTrust(server.peer, context.scratch)]);
  return [signIn(server, context.env), sandbox, ...hooks];
}

function signIn({ config, account, signedIn }: Server, env: NodeJS.ProcessEnv): Diagnosis {
  const topic = "sign_in";
  const key: string | undefined = config.model_providers?.[config.model_provider]?.env_key;
  if (key && !env[key]) {
    const fix = FORWARDED_VARIABLES.includes(key)
      ? `export ${key}=…`
      : `export ${key}=…, or inside Codex set it under workers.codex.env in Tandem's settings`;
    return {
      topic,
      ok: false,
      detail: `the provider ${config.model_provider} needs ${key}, which is not set here`,
      fix,
    };
  }
  if (!signedIn) return { topic, ok: false, detail: "not signed in", fix: "codex login" };
  return { topic, ok: true, detail: account?.type ?? `provider ${config.model_provider}` };
}

async function hookTrust(peer: Peer, cwd: string): Promise<Diagnosis[]> {
  const { data } = await peer.request("hooks/list", { cwds: [cwd] }).catch(() => ({ data: [] }));
  const ours: Wire[] = data
    .flatMap((entry: Wire) => entry.hooks)
    .filter((hook: Wire) => hook.pluginId?.startsWith("tandem@"));
  if (ours.length === 0) return [];
  const lost = ours.find((hook) => !["trusted", "managed"].includes(hook.trustStatus));
  if (!lost) return [{ topic: "hooks", ok: true, detail: "trusted" }];
  const why = lost.trustStatus === "modified" ? "no longer trusted, since the plugin changed" : "not trusted";
  return [
    {
      topic: "hooks",
      ok: false,
      minor: true,
      detail: `${why}, so Codex skips the review gate and reminders`,
      fix: "start codex, and trust Tandem's hooks under /hooks",
    },
  ];
}
