import { type ChildProcessWithoutNullStreams, type SpawnOptionsWithoutStdio, spawn } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { attempt } from "../errors.ts";
import { platform } from "../platform/index.ts";
import type { CommandLine } from "../platform/platform.ts";

export type { CommandLine };

/** Every place where the program is installed, in the order of PATH. Relative entries are the repository's, and skipped. */
export function findPrograms(name: string, { programEndings } = platform, path = process.env.PATH ?? ""): string[] {
  const endings = programEndings.some((ending) => name.toLowerCase().endsWith(ending)) ? [""] : programEndings;
  const stems = isAbsolute(name)
    ? [name]
    : path
        .split(delimiter)
        .filter(isAbsolute)
        .map((folder) => join(folder, name));
  return [...new Set(stems.flatMap((stem) => endings.map((ending) => stem + ending)))].filter(isExecutable);
}

/** Whether the command came from `platform.shell`. */
export function isShellLine(command: CommandLine): boolean {
  const start = platform.shell("").slice(0, -1);
  return command.length === start.length + 1 && start.every((word, index) => word === command[index]);
}

export function startProgram(
  [name, ...rest]: CommandLine,
  options: SpawnOptionsWithoutStdio,
): ChildProcessWithoutNullStreams {
  // Windows would look in the working folder first.
  const command = platform.commandFor((platform.name === "windows" && findPrograms(name)[0]) || name, rest);
  const [program, ...args] = command;
  // cmd.exe has rules of its own for quotes, which the line already follows.
  const windowsVerbatimArguments = isShellLine(command);
  const child = spawn(program, args, { windowsHide: true, windowsVerbatimArguments, ...options });
  // A child that exits early closes the pipe. Its exit tells the story.
  child.stdin?.on("error", () => {});
  return child;
}

export interface Output {
  code: number | null;
  stdout: Buffer;
  stderr: string;
}

export interface RunOptions extends SpawnOptionsWithoutStdio {
  input?: string | Buffer;
}

/** Runs a short program to its end. One that cannot start gives a null code and the reason in `stderr`. */
export function runProgram(command: CommandLine, { input, ...options }: RunOptions): Promise<Output> {
  return new Promise((resolve) => {
    const child = startProgram(command, { killSignal: "SIGKILL", ...options });
    const stdout: Buffer[] = [];
    let stderr = "";
    const finish = (code: number | null): void => resolve({ code, stdout: Buffer.concat(stdout), stderr });
    child.on("error", (error) => resolve({ code: null, stdout: Buffer.alloc(0), stderr: error.message }));
    child.on("close", finish);
    // After a timeout, a grandchild may still hold the pipes open.
    child.on("exit", () => {
      if (child.killed) for (const stream of [child.stdout, child.stderr]) stream.destroy();
    });
    child.stdout.on("data", (chunk: Buffer) => stdout.push(chunk));
    child.stderr.on("data", (chunk: Buffer) => {
      stderr = (stderr + chunk).slice(-4000);
    });
    child.stdin.end(input);
  });
}

function isExecutable(path: string): boolean {
  return attempt(() => statSync(path).isFile() && accessSync(path, constants.X_OK) === undefined) ?? false;
}
