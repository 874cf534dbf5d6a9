import { type ChildProcessWithoutNullStreams, execFileSync, spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { homedir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { attempt } from "../../src/system/errors.ts";
import { sleep } from "../../src/system/time.ts";
import { homeFiles, workerVariables } from "./homes.ts";
import { type ScriptedModel, startModel } from "./model.ts";
import { SAMPLE } from "./sample.ts";
import type { Body, Script } from "./script.ts";
import { binOf, ENTRY } from "./tools.ts";

export interface Ran {
  code: number | null;
  stdout: string;
  stderr: string;
}

export interface Options {
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  /** Null leaves standard input open. */
  input?: string | Buffer | null;
}

export type Files = Record<string, string | Buffer>;

/** A scratch user: a home, a sample repository, the real CLIs on PATH, dummy keys, and a scripted model behind them. */
export class Lab {
  readonly root: string;
  readonly home: string;
  readonly repo: string;
  readonly state: string;
  readonly model: ScriptedModel;
  readonly env: NodeJS.ProcessEnv;
  /** Stops what is meant to be still running at the end, such as a host. */
  readonly beforeClose: (() => unknown)[] = [];

  static async open(script: Script): Promise<Lab> {
    return new Lab(await startModel(script));
  }

  private constructor(model: ScriptedModel) {
    // Codex will not set its sandbox up from a home under the temp folder.
    const parent = join(homedir(), ".cache", "tandem-lab");
    mkdirSync(parent, { recursive: true });
    this.root = realpathSync(mkdtempSync(`${parent}/`));
    this.home = join(this.root, "home");
    this.repo = join(this.root, "shop");
    this.state = join(this.home, ".local", "state", "tandem");
    this.model = model;
    const isWindows = process.platform === "win32";
    const system = isWindows ? [process.env.PATH] : ["/usr/local/bin", "/usr/bin", "/bin"];
    this.env = {
      HOME: this.home,
      PATH: [binOf("hosts"), dirname(process.execPath), ...system].join(delimiter),
      ...(isWindows && { USERPROFILE: this.home, COMSPEC: process.env.COMSPEC, PATHEXT: process.env.PATHEXT }),
      LANG: "C.UTF-8",
      SHELL: "/bin/bash",
      GIT_CONFIG_NOSYSTEM: "1",
      ...workerVariables(model.url),
    };
    this.write(homeFiles(model.url), this.home);
    this.write(SAMPLE);
    this.git("init", "--quiet", "--initial-branch=main");
    this.commit("Add the cart");
  }

  write(files: Files, folder = this.repo): void {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), content);
    }
  }

  read(name: string, folder = this.repo): string {
    return readFileSync(join(folder, name), "utf8");
  }

  settings(settings: object): void {
    this.write({ ".config/tandem/config.json": JSON.stringify(settings, null, 2) }, this.home);
  }

  git(...args: string[]): string {
    return execFileSync("git", args, {
      cwd: this.repo,
      env: this.env,
      encoding: "utf8",
      stdio: "pipe",
      maxBuffer: 1e9,
    }).trim();
  }

  commit(message = "Change"): string {
    this.git("add", "--all");
    this.git("commit", "--quiet", "--allow-empty", "--message", message);
    return this.git("rev-parse", "HEAD");
  }

  start(
    [program, ...args]: string[],
    { cwd = this.repo, env, input }: Options = {},
  ): ChildProcessWithoutNullStreams & { ran: Promise<Ran> } {
    const child = spawn(program as string, args, { cwd, env: { ...this.env, ...env } });
    const [stdout, stderr]: [Buffer[], Buffer[]] = [[], []];
    child.stdout.on("data", (chunk: Buffer) => stdout.push(chunk));
    child.stderr.on("data", (chunk: Buffer) => stderr.push(chunk));
    child.stdin.on("error", () => {});
    if (input !== null) child.stdin.end(input);
    const ran = new Promise<Ran>((resolve, reject) => {
      child.on("error", reject);
      child.on("close", (code) =>
        resolve({ code, stdout: Buffer.concat(stdout).toString(), stderr: Buffer.concat(stderr).toString() }),
      );
    });
    return Object.assign(child, { ran });
  }

  run(command: string[], options?: Options): Promise<Ran> {
    return this.start(command, options).ran;
  }

  tandem(args: string[], options?: Options): Promise<Ran> {
    return this.run([process.execPath, ENTRY, ...args], options);
  }

  /** Runs a command with `--json`, and returns what it prints, with its exit code as `code`. */
  async json(args: string[], options?: Options): Promise<Body> {
    const { code, stdout, stderr } = await this.tandem(["--json", ...args], options);
    const printed = attempt(() => JSON.parse(stdout));
    if (!printed) throw new Error(`tandem ${args.join(" ")} printed no JSON: ${stdout}${stderr}`);
    return { ...printed, code };
  }

  /** The processes that live in this lab, known by its scratch home. Linux only. */
  processes(): { pid: number; command: string }[] {
    return (attempt(() => readdirSync("/proc")) ?? []).flatMap((name) => {
      const read = (file: string): string => attempt(() => readFileSync(`/proc/${name}/${file}`, "utf8")) ?? "";
      const isOurs = /^\d/.test(name) && `\0${read("environ")}`.includes(`\0HOME=${this.home}\0`);
      return isOurs ? [{ pid: Number(name), command: read("cmdline").replaceAll("\0", " ").trim() }] : [];
    });
  }

  /** Removes the lab, and throws if a process has been left behind in it. */
  async close(): Promise<void> {
    for (const stop of this.beforeClose) await stop();
    for (let waited = 0; waited < 8000 && this.processes().length > 0; waited += 50) await sleep(50);
    const leaked = this.processes();
    for (const { pid } of leaked) attempt(() => process.kill(pid, "SIGKILL"));
    await this.model.close();
    // Outside Linux a supervisor may still be winding up, and Windows does not remove a folder that is in use.
    await rm(this.root, { recursive: true, force: true, maxRetries: 15 });
    if (leaked.length > 0) {
      throw new Error(`Leaked processes:\n${leaked.map(({ command }) => command.slice(0, 200)).join("\n")}`);
    }
  }
}
