import type { Outcome } from "../../commands/call.ts";
import { outcomeOfError, runCommand } from "../../commands/dispatch.ts";
import { checkInput } from "../../contract/commands.ts";
import { namesJob } from "../../contract/job.ts";
import type { Caller } from "../../contract/request.ts";
import { toMarkdown } from "../../report/markdown.ts";
import { type PlainOptions, toPlain } from "../../report/plain.ts";
import { attempt, usage } from "../../system/errors.ts";
import { realPath } from "../../system/files/paths.ts";
import { onFetch } from "../../system/loading/fetch-notice.ts";
import { saveCompiled, VERSION } from "../../system/loading/runtime.ts";
import { printable, toJson } from "../../system/text/format.ts";
import { type Arguments, parseArguments } from "./arguments.ts";
import { type Progress, startProgress } from "./progress.ts";

const DEFAULT_WIDTH = 80;

export async function runCli(argv: string[]): Promise<void> {
  // A reader that stops early, such as `head`, is not an error.
  process.stdout.on("error", () => {});
  const flags = argv.includes("--") ? argv.slice(0, argv.indexOf("--")) : argv;
  if (argv.length === 0 || argv[0] === "help" || flags.includes("--help") || flags.includes("-h")) {
    const command = argv.find((word) => /^(?!help$)\w/.test(word));
    return print((await import("./help.ts")).helpFor(command, process.stdout.columns || DEFAULT_WIDTH));
  }
  if (argv[0] === "--version" || argv[0] === "-v") return print(VERSION);

  const progress = startProgress();
  onFetch(progress.show);
  const outcome = await execute(argv, progress).catch(outcomeOfError);
  progress.stop();
  process.exitCode = outcome.code;
  if (outcome.isError) print(toPlain(outcome.text, readerOf(process.stderr)), process.stderr);
  if (outcome.isJson || flags.includes("--json")) print(toJson(outcome.json, 2));
  else if (outcome.patch) printPatch(outcome, outcome.patch);
  else if (!outcome.isError) {
    const reader = readerOf(process.stdout);
    print(process.stdout.isTTY ? toPlain(outcome.text, reader) : toMarkdown(outcome.text, reader.host));
  }
  if (outcome.job && namesJob(argv)) await saveCompiled();
}

function readerOf(stream: NodeJS.WriteStream): PlainOptions & Pick<Caller, "host"> {
  const host = hostFromEnvironment();
  return stream.isTTY ? { host, width: stream.columns || DEFAULT_WIDTH, colour: stream.hasColors() } : { host };
}

/** A pipe gets the patch alone and byte for byte, so the job is named on standard error. */
function printPatch({ job, text }: Outcome, patch: Buffer): void {
  print(toPlain(patch.length > 0 ? `The diff of ${job}:` : text, readerOf(process.stderr)), process.stderr);
  process.stdout.write(process.stdout.isTTY ? printable(patch.toString()) : patch);
}

async function execute(argv: string[], progress: Progress): Promise<Outcome> {
  if (argv[0] === "completion") {
    print((await import("./completion.ts")).completion(argv.slice(1), callerFromEnvironment().workspace));
    return { text: "", json: {}, code: 0 };
  }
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
  const { CODEX_THREAD_ID, CODEX_SESSION_ID, CLAUDE_CODE_SESSION_ID } = process.env;
  const workspace = attempt(() => realPath(process.cwd()));
  if (!workspace) throw usage("The current folder no longer exists.");
  const host = hostFromEnvironment();
  const session = host === "codex" ? (CODEX_SESSION_ID ?? CODEX_THREAD_ID) : CLAUDE_CODE_SESSION_ID;
  return { host, session: (host && session) || null, workspace };
}

function hostFromEnvironment(): Caller["host"] {
  return process.env.CODEX_THREAD_ID ? "codex" : process.env.CLAUDECODE ? "claude" : null;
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

function print(text: string, stream: NodeJS.WriteStream = process.stdout): void {
  if (text) stream.write(`${text}\n`);
}
