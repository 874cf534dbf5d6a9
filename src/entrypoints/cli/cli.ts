import type { Outcome } from "../../commands/call.ts";
import { outcomeOfError, runCommand } from "../../commands/dispatch.ts";
import { checkInput } from "../../contract/commands.ts";
import type { Caller } from "../../contract/request.ts";
import { attempt, usage } from "../../system/errors.ts";
import { realPath } from "../../system/files/paths.ts";
import { onFetch } from "../../system/loading/fetch-notice.ts";
import { toJson } from "../../system/text/format.ts";
import { type Arguments, parseArguments } from "./arguments.ts";
import { type Progress, startProgress } from "./progress.ts";

export async function runCli(argv: string[]): Promise<void> {
  // A reader that stops early, such as `head`, is not an error.
  process.stdout.on("error", () => {});
  const flags = argv.includes("--") ? argv.slice(0, argv.indexOf("--")) : argv;
  if (argv.length === 0 || argv[0] === "help" || flags.includes("--help") || flags.includes("-h")) {
    return print((await import("./help.ts")).helpFor(argv.find((word) => /^(?!help$)\w/.test(word))));
  }
  if (argv[0] === "--version" || argv[0] === "-v")
    return print((await import("../../system/loading/runtime.ts")).VERSION);

  const progress = startProgress();
  onFetch(progress.show);
  const outcome = await execute(argv, progress).catch(outcomeOfError);
  progress.stop();
  process.exitCode = outcome.code;
  if (outcome.isError) process.stderr.write(`${outcome.text}\n`);
  if (outcome.isJson || flags.includes("--json")) print(toJson(outcome.json, 2));
  else if (outcome.patch) process.stdout.write(outcome.patch);
  else if (!outcome.isError) {
    print(
      process.stdout.isTTY && process.stdout.hasColors()
        ? (await import("./colour.ts")).colour(outcome.text)
        : outcome.text,
    );
  }
}

async function execute(argv: string[], progress: Progress): Promise<Outcome> {
  const parsed = parseArguments(argv);
  const { name } = parsed;
  const input = checkInput(name, parsed.fromInput ? await withStandardInput(parsed) : parsed.fields, true);
  const interrupt = new AbortController();
  // After the first Ctrl-C the default is back, so a second one ends this process at once.
  process.once("SIGINT", () => interrupt.abort());
  const stream = (text: string): void => void process.stdout.write(text);
  const outcome = await runCommand({
    name,
    input,
    caller: callerFromEnvironment(),
    signal: interrupt.signal,
    progress: progress.show,
    stream,
  });
  return { ...outcome, isJson: outcome.isJson || input.json };
}

/** A host's shell is still the host: a saved rule that allows `tandem` must not allow any command through `--check`. */
function callerFromEnvironment(): Caller {
  const { CODEX_THREAD_ID, CODEX_SESSION_ID, CLAUDECODE, CLAUDE_CODE_SESSION_ID } = process.env;
  const cwd = attempt(() => realPath(process.cwd()));
  if (!cwd) throw usage("The current folder no longer exists.");
  if (CODEX_THREAD_ID) return { host: "codex", session: CODEX_SESSION_ID ?? CODEX_THREAD_ID, workspace: cwd };
  return {
    host: CLAUDECODE ? "claude" : null,
    session: (CLAUDECODE && CLAUDE_CODE_SESSION_ID) || null,
    workspace: cwd,
  };
}

async function withStandardInput({ fields, fromInput }: Arguments): Promise<object> {
  const { decodeInput, MAX_INPUT_BYTES } = await import("../../system/parsing/user-files.ts");
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin) {
    size += chunk.length;
    if (size > MAX_INPUT_BYTES) throw usage(`Standard input is larger than the limit of ${MAX_INPUT_BYTES / 1e6} MB.`);
    chunks.push(chunk);
  }
  const text = decodeInput(Buffer.concat(chunks), "standard input");
  if (fromInput !== "file") return { ...fields, [fromInput as string]: undefined, prompt: text };
  const { parseBatchFile } = await import("../../flows/batch/tasks.ts");
  return { ...fields, file: undefined, tasks: await parseBatchFile(text, "standard input") };
}

function print(text: string): void {
  if (text) process.stdout.write(`${text}\n`);
}
