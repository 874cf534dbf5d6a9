import { join } from "node:path";
import { writeAtomic } from "../../system/files/storage.ts";
import { platform } from "../../system/platform/index.ts";
import { posixQuote } from "../../system/text/format.ts";
import type { DriverContext, RunSpec } from "../worker.ts";
import type { Confinement } from "./confinement.ts";
import type { Launch } from "./connection.ts";
import { pathForRoot } from "./sandbox.ts";

// `--restricted` loads no settings, hooks or instruction files but the organisation's. Tandem hands it the rest.
const ISOLATION = "--restricted --strict-mcp-config --disable-slash-commands --system-prompt-snapshot off";

const SWITCHES = {
  // A command in the background would outlive the answer and bring a second one.
  CLAUDE_CODE_DISABLE_BACKGROUND_TASKS: "1",
  // A worker makes no commits and keeps no memory.
  CLAUDE_CODE_DISABLE_GIT_INSTRUCTIONS: "1",
  CLAUDE_CODE_DISABLE_AUTO_MEMORY: "1",
  TANDEM_DEPTH: "1",
};

/** The command line and environment for a confinement. `env` has the variables of the user's settings. */
export function launchOptions(
  spec: RunSpec,
  { scratch }: DriverContext,
  { shell, settings, secrets }: Confinement,
  { env, instructions }: { env: NodeJS.ProcessEnv; instructions: string },
): Launch {
  const tools = ["Read", "Grep", "Glob"];
  if (shell !== "none") tools.push("Bash");
  if (spec.access !== "read") tools.push("Edit", "Write");
  if (spec.search) tools.push("WebSearch", "WebFetch");
  if (spec.attended) tools.push("AskUserQuestion");

  const file = (name: string, text: string): string => {
    writeAtomic(join(scratch, name), text);
    return join(scratch, name);
  };
  const options = {
    tools: tools.join(","),
    "permission-mode": spec.access === "read" ? "manual" : "acceptEdits",
    "permission-prompt-tool": "stdio",
    settings: file("settings.json", JSON.stringify(settings)),
    "append-system-prompt-file": instructions && file("instructions.md", instructions),
    model: spec.model,
    effort: spec.effort,
    resume: spec.resume?.session,
    "add-dir": spec.readable,
    "json-schema": spec.schema && JSON.stringify(spec.schema),
  };
  const args = [
    ...ISOLATION.split(" "),
    ...Object.entries(options).flatMap(([name, value]) => (value ? [`--${name}=${value}`] : [])),
    ...(spec.resume?.fork ? ["--fork-session"] : []),
  ];

  // Claude Code runs this before each command. In its own environment, a copy's PATH could choose its git or bwrap.
  const script = [
    ...(env.CLAUDE_ENV_FILE ? [`. ${posixQuote(env.CLAUDE_ENV_FILE)}`] : []),
    ...secrets.map((name) => `unset ${posixQuote(name)}`),
    ...Object.entries(spec.commandEnv ?? {}).map(([name, value]) => `export ${posixQuote(`${name}=${value}`)}`),
    ...(shell === "sandboxed" ? ['export TEMP="$TMPDIR" TMP="$TMPDIR"'] : []),
  ];
  const isPath = (name: string): boolean => name.toUpperCase() === "PATH";
  const forCommands =
    platform.name === "windows"
      ? Object.fromEntries(Object.entries(spec.commandEnv ?? {}).filter(([name]) => !isPath(name)))
      : { CLAUDE_ENV_FILE: file("environment.sh", script.join("\n")) };
  return {
    args,
    cwd: spec.cwd,
    env: {
      ...env,
      ...SWITCHES,
      // `--continue` and the resume picker pass over a session of this kind, and `--resume ID` still opens it.
      ...(!spec.listed && { CLAUDE_CODE_SESSION_KIND: "daemon-worker" }),
      ...forCommands,
      ...(shell === "sandboxed" && { PATH: pathForRoot(scratch, env.PATH) }),
    },
    hooks: { PreToolUse: "Bash|Read|Grep|Glob|Edit|Write", ...(!spec.rulesInPrompt && { PostToolUse: "Read" }) },
  };
}
