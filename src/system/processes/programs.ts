import { type ChildProcessWithoutNullStreams, type SpawnOptionsWithoutStdio, spawn } from "node:child_process";
import { accessSync, constants, readFileSync, statSync } from "node:fs";
import { delimiter, dirname, isAbsolute, join } from "node:path";
import { attempt } from "../errors.ts";

/** A program and its arguments. No shell ever reads it. */
export type CommandLine = readonly [string, ...string[]];

/** Every place where the program is installed, in the order of PATH. Relative entries are the repository's, and skipped. */
export function findPrograms(name: string, platform = process.platform, path = process.env.PATH ?? ""): string[] {
  const endings = platform === "win32" && !/\.(exe|cmd)$/i.test(name) ? [".exe", ".cmd"] : [""];
  const stems = isAbsolute(name)
    ? [name]
    : path
        .split(delimiter)
        .filter(isAbsolute)
        .map((folder) => join(folder, name));
  return [...new Set(stems.flatMap((stem) => endings.map((ending) => stem + ending)))].filter(isExecutable);
}

/** Windows cannot start npm's `.cmd` shims without a shell, so this reads from the shim what it would start. */
export function commandFor(path: string): CommandLine {
  if (!/\.cmd$/i.test(path)) return [path];
  const targets = [...readFileSync(path, "utf8").matchAll(/%~?dp0%?\\([^"%]+\.(?:[cm]?js|exe))"/gi)];
  const target = targets.map((match) => match[1] as string).findLast((name) => !/(^|\\)node\.exe$|prefix/i.test(name));
  if (!target) return [path];
  const file = join(dirname(path), ...target.split("\\"));
  return /\.exe$/i.test(file) ? [file] : [process.execPath, file];
}

export function startProgram(
  [name, ...args]: CommandLine,
  options: SpawnOptionsWithoutStdio,
): ChildProcessWithoutNullStreams {
  // Windows would look in the working folder first.
  const [program, ...leading] = process.platform === "win32" ? commandFor(findPrograms(name)[0] ?? name) : [name];
  const child = spawn(program as string, [...leading, ...args], { windowsHide: true, ...options });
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
