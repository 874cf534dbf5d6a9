import type { FailureKind, TandemError } from "../../system/errors.ts";
import { VERSION } from "../../system/loading/runtime.ts";
import { connect, type Handlers, type Peer, type Wire } from "../../system/processes/json-rpc.ts";
import { explain, kindOf } from "../failures.ts";
import type { DriverContext } from "../worker.ts";

export interface Server {
  peer: Peer;
  /** The user's configuration, without any repository's. */
  config: Wire;
  account: { type: string } | null;
  signedIn: boolean;
}

export const CODEX = { title: "Codex", signIn: "Run `codex login`" };

const KINDS: [FailureKind, RegExp][] = [
  ["quota", /usageLimit|SpendLimit|rateLimit|BudgetExceeded/],
  ["too_large", /contextWindow/],
  ["auth", /unauthorized/],
  ["model", /modelNotFound/],
  ["sandbox", /sandboxError/],
  ["network", /internalServerError|serverOverloaded/],
];

/** Starts `codex app-server` away from any repository, so that none has a say in how it starts. */
export async function startServer(context: DriverContext, flags: string[], handlers: Handlers): Promise<Server> {
  const { stdout, stdin } = context.start(["app-server", ...flags], { cwd: context.scratch }).process;
  const peer = connect(stdout, stdin, handlers);
  await peer.request("initialize", {
    clientInfo: { name: "tandem", version: VERSION },
    capabilities: {
      experimentalApi: true,
      optOutNotificationMethods: ["item/commandExecution/outputDelta", "turn/diff/updated"],
    },
  });
  peer.notify("initialized");
  const [{ account, requiresOpenaiAuth }, { config }] = await Promise.all([
    peer.request("account/read", {}),
    peer.request("config/read", {}),
  ]);
  return { peer, config, account, signedIn: account !== null || !requiresOpenaiAuth };
}

export function turnFailure(error: Wire): TandemError {
  const info = error?.codexErrorInfo ?? "";
  const detail = [error?.message, error?.additionalDetails].filter(Boolean).join(": ");
  if (typeof info === "string") {
    return explain(CODEX, KINDS.find(([, name]) => name.test(info))?.[0] ?? kindOf(null, detail), detail);
  }
  const status = (Object.values(info)[0] as Wire)?.httpStatusCode;
  return explain(CODEX, status ? kindOf(status, detail) : "network", detail);
}
