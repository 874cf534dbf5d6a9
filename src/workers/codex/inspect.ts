import { join } from "node:path";
import { FORWARDED_VARIABLES } from "../../contract/environment.ts";
import { makeFolder } from "../../system/files/storage.ts";
import type { WorkerFailure } from "../failures.ts";
import type { Diagnosis, DriverContext } from "../worker.ts";
import { type Confinement, confine, confirmConfinement, PolicyError } from "./confinement.ts";
import { trySandbox } from "./sandbox-trial.ts";
import { type Server, signIn, startAppServer, startServer } from "./server.ts";

export async function inspectCodex(context: DriverContext): Promise<Diagnosis[]> {
  const server = await startServer(context);
  const found = await Promise.all([checkSignIn(server, context.env), tryJobs(server, context), hookTrust(context)]);
  return found.flat();
}

async function checkSignIn(server: Server, env: NodeJS.ProcessEnv): Promise<Diagnosis> {
  const topic = "sign_in";
  const { model_provider: provider = "", model_providers: providers } = server.config;
  const key = providers?.[provider]?.env_key;
  if (key && !env[key]) {
    const fix = FORWARDED_VARIABLES.includes(key)
      ? `export ${key}=…`
      : `export ${key}=…, or inside Codex set it under workers.codex.env in Tandem's settings`;
    return { topic, ok: false, detail: `the provider ${provider} needs ${key}, which is not set here`, fix };
  }
  return signIn(server, env).then(
    (detail) => ({ topic, ok: true, detail }),
    ({ kind, detail }: WorkerFailure) => ({
      topic,
      ok: false,
      detail: detail || "not signed in",
      fix: kind === "auth" ? "codex login" : "check the network and proxy, then try again",
    }),
  );
}

/** Confines a review and a rescue as a job would, in threads that are not stored and get no prompt. */
async function tryJobs(server: Server, context: DriverContext): Promise<Diagnosis[]> {
  const cwd = makeFolder(join(context.scratch, "workspace"));
  const problems: Diagnosis[] = [];
  let widest: Confinement | undefined;
  for (const access of ["read", "write"] as const) {
    try {
      const confinement = await confine({ cwd, access }, server, context);
      const opened = await server.request("thread/start", { ...confinement.params, ephemeral: true });
      await confirmConfinement(confinement, opened, server);
      widest = confinement;
    } catch (error) {
      if (!(error instanceof PolicyError)) throw error;
      const detail = `a managed policy rules out ${widest ? "jobs that write" : "every job"}: ${error.reason}`;
      const fix = "ask the administrator of Codex's requirements.toml";
      problems.push({ topic: "policy", ok: false, minor: access === "write", detail, fix });
      break;
    }
  }
  return widest ? [await trySandbox(widest, server, context), ...problems] : problems;
}

/** Tandem's own hooks are listed only by a server with plugins on. No thread starts in it, so nothing runs. */
async function hookTrust(context: DriverContext): Promise<Diagnosis[]> {
  const { request } = await startAppServer(context, {});
  const { data } = await request("hooks/list", { cwds: [context.scratch] }).catch(() => ({ data: [] }));
  const ours = data.flatMap((entry) => entry.hooks).filter((hook) => hook.pluginId?.startsWith("tandem@"));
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
