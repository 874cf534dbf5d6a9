import { messageOf, type TandemError } from "../../system/errors.ts";
import { VERSION } from "../../system/loading/runtime.ts";
import type { Child } from "../../system/processes/child.ts";
import { connect, type Handlers } from "../../system/processes/json-rpc.ts";
import { type Cause, explain, kindOf } from "../failures.ts";
import type { DriverContext } from "../worker.ts";
import { type Config, configFlags, readProfile } from "./config.ts";
import type { Requirements, Results, TurnError } from "./protocol.ts";

export interface Connection {
  process: Child["process"];
  request<Method extends keyof Results>(method: Method, params?: object): Promise<Results[Method]>;
  /** Whether Codex had a warning as it started. */
  hasWarned: boolean;
}

export interface Server extends Connection {
  /** The user's configuration with their profile, and without any repository's. */
  config: Config;
  profile: Config;
  requirements: Requirements;
}

export const CODEX = { title: "Codex", signIn: "Run `codex login`" };

/** These run programs outside the sandbox. They are set on the command line, because plugins load before there is a thread. */
export const EXTENSIONS_OFF = { "features.plugins": false, "features.hooks": false, "features.apps": false };

/** Only Codex's log says what it has refused, and how long it will wait before a retry. */
const LOG_FILTER = "error,codex_core::responses_retry=warn";

const CAUSES: [Cause, RegExp][] = [
  ["quota", /usageLimit|SpendLimit|BudgetExceeded/],
  ["rate_limit", /rateLimit/],
  ["too_large", /contextWindow/],
  ["auth", /unauthorized/],
  ["model", /modelNotFound/],
  ["no_sandbox", /sandboxError/],
  ["overloaded", /internalServerError|serverOverloaded|flexUnavailable|CapacityUnavailable/],
];

/** Starts `codex app-server` away from any repository, so that none has a say in how it starts. */
export async function startAppServer(context: DriverContext, config: Config, handlers?: Handlers): Promise<Connection> {
  const { process } = context.start(["app-server", ...configFlags(config)], {
    cwd: context.scratch,
    env: { RUST_LOG: LOG_FILTER },
    ignoresExit: (): boolean => process.stdin.writableEnded,
  });
  const peer = connect(process.stdout, process.stdin, {
    request: handlers?.request ?? (() => undefined),
    notification(method, params) {
      if (method === "configWarning") connection.hasWarned = true;
      handlers?.notification(method, params);
    },
  });
  const connection: Connection = {
    process,
    request: (method, params) => peer.request(method, params),
    hasWarned: false,
  };
  await connection.request("initialize", {
    clientInfo: { name: "tandem", version: VERSION },
    capabilities: {
      experimentalApi: true,
      optOutNotificationMethods: ["item/commandExecution/outputDelta", "turn/diff/updated"],
    },
  });
  peer.notify("initialized");
  return connection;
}

/** The server that runs a job. */
export async function startServer(context: DriverContext, handlers?: Handlers): Promise<Server> {
  const profile = await readProfile(context);
  const keyStore = context.env.CODEX_API_KEY ? { cli_auth_credentials_store: "ephemeral" } : {};
  const connection = await startAppServer(context, { ...profile, ...EXTENSIONS_OFF, ...keyStore }, handlers);
  const [{ config }, { requirements }] = await Promise.all([
    connection.request("config/read", {}),
    connection.request("configRequirements/read"),
  ]);
  return Object.assign(connection, { config: config as Config, profile, requirements: requirements ?? {} });
}

/** Returns the kind of account, or throws. Unlike `codex exec`, the app-server does not read CODEX_API_KEY by itself. */
export async function signIn({ request, config, requirements }: Server, env: NodeJS.ProcessEnv): Promise<string> {
  const fail = (error: unknown): never => {
    const cause = kindOf(null, messageOf(error));
    throw explain(CODEX, cause === "worker" ? "auth" : cause, messageOf(error));
  };
  const { account, requiresOpenaiAuth } = await request("account/read", {}).catch(fail);
  if (!requiresOpenaiAuth) return `provider ${config.model_provider}`;
  // In any other store, the key would replace the user's saved login.
  const isInMemory = (requirements.cliAuthCredentialsStore ?? config.cli_auth_credentials_store) === "ephemeral";
  if (env.CODEX_API_KEY && isInMemory) {
    await request("account/login/start", { type: "apiKey", apiKey: env.CODEX_API_KEY }).catch(fail);
    return "CODEX_API_KEY";
  }
  if (account) return account.type;
  const why = env.CODEX_API_KEY ? "a managed policy would store CODEX_API_KEY; see `codex login --with-api-key`" : "";
  throw explain(CODEX, "auth", why);
}

export function turnFailure({ message, additionalDetails, codexErrorInfo }: TurnError): TandemError {
  const detail = [message, additionalDetails].filter(Boolean).join(": ");
  const info = codexErrorInfo ?? "";
  if (typeof info === "string") {
    return explain(CODEX, CAUSES.find(([, name]) => name.test(info))?.[0] ?? kindOf(null, detail), detail);
  }
  const { httpStatusCode: status } = (Object.values(info)[0] ?? {}) as { httpStatusCode?: number | null };
  if (status) return explain(CODEX, kindOf(status, detail), detail);
  // Codex waits for the network only once it has given up on WebSockets, and HTTP cannot connect either.
  return explain(CODEX, /waiting for network/.test(message) ? "unreachable" : "network", detail);
}
