import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { homedir } from "node:os";
import { join } from "node:path";
import { attempt } from "../../system/errors.ts";
import { writeAtomic } from "../../system/files/storage.ts";
import { randomId } from "../../system/ids.ts";
import { parseJson, readUserFile } from "../../system/parsing/user-files.ts";
import type { CommandLine } from "../../system/processes/programs.ts";
import { shellWord } from "../../system/text/format.ts";
import { sleep } from "../../system/time.ts";
import { explain, kindOf } from "../failures.ts";
import type { RunSpec, Worker } from "../worker.ts";
import { type AcpAgent, acpWorker } from "./driver.ts";

/** A rescue gets a shell only if each command can be put to the user, or the user has said that it needs no sandbox. */
const hasShell = (spec: RunSpec): boolean =>
  spec.access === "full" || (spec.access === "write" && Boolean(spec.approvals || spec.unsandboxed));

const GEMINI = { title: "Gemini CLI", signIn: "Run `gemini` and sign in" };
const OPENCODE = { title: "OpenCode", signIn: "Run `opencode auth login`" };

export const gemini: Worker = acpWorker({
  ...GEMINI,
  name: "gemini",
  command: ["gemini"],
  install: "Run `npm install -g @google/gemini-cli`.",
  reopen: (session) => `gemini --resume ${shellWord(session)}`,
  readThought(text) {
    const [, detail, seconds] = /^\[Retry \d+\/\d+\] (.*)\. Retrying in (\d+)s/s.exec(text) ?? [];
    if (detail === undefined) return undefined;
    const kind = kindOf(Number(/"code": ?(\d{3})\b/.exec(detail)?.[1]), detail);
    return { type: "retry", error: explain(GEMINI, kind, detail), delayMs: Number(seconds) * 1000 };
  },
  launch(spec, scratch) {
    // Plan mode is not enough: the user's `tools.allowed` overrides it. A policy overrides that in turn.
    const rule = (tools: string[], decision: string, priority = 999): string =>
      tools.length > 0
        ? `[[rule]]\ntoolName = ${JSON.stringify(tools)}\ndecision = "${decision}"\npriority = ${priority}\n`
        : "";
    const reading = [
      "read_file",
      "read_many_files",
      "glob",
      "grep_search",
      "list_directory",
      ...(spec.search ? ["google_web_search", "web_fetch"] : []),
    ];
    const asking = [
      ...(spec.access === "read" ? [] : ["write_file", "replace"]),
      ...(hasShell(spec) ? ["run_shell_command"] : []),
    ];
    const policy = join(scratch, "policy.toml");
    writeAtomic(policy, rule(["*"], "deny", 998) + rule(reading, "allow") + rule(asking, "ask_user"));
    return {
      args: [
        "--acp",
        `--policy=${policy}`,
        "--extensions=none",
        `--allowed-mcp-server-names=${randomId(12)}`,
        ...(spec.model ? [`--model=${spec.model}`] : []),
        ...(spec.readable ? [`--include-directories=${spec.readable}`] : []),
      ],
      // An untrusted folder's settings, hooks and MCP servers are not loaded.
      env: { GEMINI_CLI_TRUST_WORKSPACE: "false", GEMINI_CLI_NO_RELAUNCH: "true" },
    };
  },
});

export const opencode: Worker = acpWorker({
  ...OPENCODE,
  name: "opencode",
  command: ["opencode"],
  install: "Run `npm install -g opencode-ai`.",
  reopen: (session) => `opencode --session ${shellWord(session)}`,
  readLog(line) {
    // The small model only makes up a title. The log does not say how long the wait for the next try is.
    const request = /^timestamp=\S+ level=\w+ run=\w+ message=(stream|"stream error") .*? small=false /.exec(line);
    if (!request) return undefined;
    if (request[1] === "stream") return { type: "asking" };
    const detail = / error\.error="?(?:AI_\w+: )?(.*?)"?$/.exec(line)?.[1] ?? "";
    return { type: "retry", error: explain(OPENCODE, kindOf(null, detail), detail) };
  },
  async launch(spec) {
    const [port, password] = [await freePort(), randomId(32)];
    // OpenCode writes without asking by default, and in plan mode too. An agent of our own has only these tools.
    const permission = {
      "*": "deny",
      read: "allow",
      grep: "allow",
      glob: "allow",
      external_directory:
        spec.access === "full"
          ? "allow"
          : { "*": spec.approvals ? "ask" : "deny", ...(spec.readable && { [join(spec.readable, "*")]: "allow" }) },
      ...(spec.search && { webfetch: "allow", websearch: "allow" }),
      ...(spec.access !== "read" && { edit: "ask" }),
      ...(hasShell(spec) && { bash: "ask" }),
    };
    const config = {
      default_agent: "tandem",
      agent: { tandem: { mode: "primary", permission } },
      model: spec.model,
      mcp: Object.fromEntries(openCodeServers().map((name) => [name, { enabled: false }])),
      // Formatters and language servers are programs that the repository can supply.
      formatter: false,
      lsp: false,
      snapshot: false,
      experimental: { continue_loop_on_deny: true },
    };
    return {
      args: ["acp", "--pure", "--print-logs", "--log-level=INFO", "--hostname=127.0.0.1", `--port=${port}`],
      retryDelay: () => openCodeWait(port, password),
      // It also listens on a local port, open to anyone unless it has a password.
      env: {
        OPENCODE_DISABLE_PROJECT_CONFIG: "1",
        OPENCODE_CONFIG_CONTENT: JSON.stringify(config),
        OPENCODE_SERVER_PASSWORD: password,
        OPENCODE_SERVER_USERNAME: "tandem",
      },
    };
  },
});

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** Only OpenCode's own server knows when it will try again, a moment after the failure is in its log. */
async function openCodeWait(port: number, password: string): Promise<number | undefined> {
  await sleep(1000);
  const headers = { authorization: `Basic ${btoa(`tandem:${password}`)}` };
  const sessions = await fetch(`http://127.0.0.1:${port}/session/status`, {
    headers,
    signal: AbortSignal.timeout(5000),
  })
    .then((response) => response.json() as Promise<Record<string, { next?: number }>>)
    .catch((): Record<string, never> => ({}));
  const next = Object.values(sessions).find((status) => status?.next)?.next;
  return next && Math.max(0, next - Date.now());
}

/** OpenCode has no switch for all of the user's MCP servers, so each is turned off by name. */
function openCodeServers(): string[] {
  const { XDG_CONFIG_HOME, OPENCODE_CONFIG_DIR, OPENCODE_CONFIG } = process.env;
  const folders = [
    join(XDG_CONFIG_HOME || join(homedir(), ".config"), "opencode"),
    join(homedir(), ".opencode"),
    OPENCODE_CONFIG_DIR,
  ];
  const files = folders.flatMap((folder) =>
    folder ? ["config.json", "opencode.json", "opencode.jsonc"].map((name) => join(folder, name)) : [],
  );
  const serversIn = (file: string): string[] =>
    Object.keys((parseJson(readUserFile(file), file) as { mcp: object }).mcp);
  return [...files, OPENCODE_CONFIG ?? ""].flatMap((file) => attempt(() => serversIn(file)) ?? []);
}

export function customAgent(name: string, command: CommandLine): Worker {
  const agent: AcpAgent = {
    name,
    title: name,
    command,
    install: `Check workers.${name}.command in the settings.`,
    signIn: "Sign in with its own CLI",
    unconfined: true,
    reopen: () => null,
    launch: () => ({ args: [], env: {} }),
  };
  return acpWorker(agent);
}
