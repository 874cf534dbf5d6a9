import { existsSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { delimiter, isAbsolute, join, resolve } from "node:path";
import type { SandboxRule } from "../contract/request.ts";
import { attempt, TandemError } from "../system/errors.ts";
import { isWithin, realPath, statePath } from "../system/files/paths.ts";
import { makeFolder, remove } from "../system/files/storage.ts";
import { packageFolder, SANDBOX_PACKAGE } from "../system/loading/packages.ts";
import { platform } from "../system/platform/index.ts";
import { MARKER } from "../system/processes/process-tree.ts";
import { type CommandLine, runProgram } from "../system/processes/programs.ts";
import { oneLine, posixQuote } from "../system/text/format.ts";
import { bubblewrapProblem, type Problem } from "./bubblewrap.ts";
import { buildCaches } from "./build-caches.ts";
import { credentialPaths, isSecretVariable } from "./credentials.ts";

export interface Confinement {
  /** The one folder of the project that the command may write, less its `.git` and `guarded`. */
  writable: string;
  guarded?: string[];
  hidden?: string[];
  /** A folder of Tandem's for build caches. */
  caches: string;
  /** The user's tree, which a command in a copy cannot read. */
  workspace?: string;
  host?: SandboxRule[];
}

interface Place {
  cwd: string;
  env: NodeJS.ProcessEnv;
}

export interface Launch {
  command: CommandLine;
  options: Place;
  /** False if the sandbox did not start or was killed, which its exit code does not tell. */
  hasEnded(): boolean;
  cleanUp(): void;
}

let trial: Promise<void> | undefined;

/** Throws unless a command can be run in the sandbox. Fetches the library at its first use. */
export function requireSandbox(): Promise<void> {
  trial ??= tryCommand();
  return trial;
}

/** What the system lacks for a sandbox. This fetches nothing. */
export async function commandSandboxProblem(): Promise<Problem | undefined> {
  if (platform.name === "macos") return undefined;
  if (platform.name === "windows") return { detail: "it runs only on Linux and macOS", fix: "on Windows, use WSL 2" };
  if (!["x64", "arm64"].includes(process.arch)) {
    return { detail: `it cannot block Unix sockets on ${process.arch}`, fix: "use an x64 or arm64 machine" };
  }
  return bubblewrapProblem(["--unshare-user", "--proc", "/proc"], 30_000);
}

/** How to start a shell command in the sandbox. Each run is a process of the library's own, since its state is global. */
export async function sandboxed(command: string, { cwd, env }: Place, confinement: Confinement): Promise<Launch> {
  const library = realPath(await packageFolder(SANDBOX_PACKAGE));
  const { writable, caches } = confinement;
  const filesystem = pathRules(confinement, library);
  // Not in the job's folder: the path of a Unix socket has room for about 100 bytes.
  const folder = realPath(mkdtempSync(join(tmpdir(), "tandem-")));
  const [settings, script, work] = [join(folder, "settings.json"), join(folder, "run.sh"), join(folder, "work")];
  filesystem.allowWrite.push(work);
  const network = { allowedDomains: [], deniedDomains: [], allowLocalBinding: true };
  // The library starts in a folder of its own, where it has nothing to search for and needs no stand-in files.
  writeFileSync(settings, JSON.stringify({ network, filesystem, ripgrep: { command: "true" } }));

  const inside = { ...env, ...buildCaches(realPath(caches), writable), TMPDIR: makeFolder(join(work, "tmp")) };
  const variables = Object.entries(inside)
    .filter(([name, value]) => !isSecretVariable(name, value) && !/^(https?|all)_proxy$/i.test(name) && name !== MARKER)
    .map(([name, value]) => posixQuote(`${name}=${value}`));
  const run = `env -i ${variables.join(" ")} ${MARKER}="$${MARKER}" /bin/sh -c ${posixQuote(command)}`;
  writeFileSync(
    script,
    `cd ${posixQuote(cwd)} || exit\n${run}\ncode=$?\n: > ${posixQuote(join(work, "ended"))}\nexit $code\n`,
  );
  // What runs before the sandbox is up must not come from a folder that a model has written.
  const path = (process.env.PATH ?? "").split(delimiter);
  const trusted = path.filter((entry) => isAbsolute(entry) && !isWithin(writable, realPath(entry)));
  return {
    command: [process.execPath, join(library, "dist", "cli.js"), "--settings", settings, "/bin/sh", script],
    options: {
      cwd: folder,
      // Without SHLVL, bash takes a socket on its input for a remote login, and reads ~/.bashrc.
      env: { HOME: homedir(), SHLVL: "2", TMPDIR: folder, PATH: [...trusted, "/usr/bin", "/bin"].join(delimiter) },
    },
    hasEnded: () => existsSync(join(work, "ended")),
    cleanUp: () => attempt(() => remove(folder)),
  };
}

async function tryCommand(): Promise<void> {
  const problem = await commandSandboxProblem();
  if (problem) throw cannotStart(problem.detail, problem.fix);
  await packageFolder(SANDBOX_PACKAGE);
  const folder = realPath(mkdtempSync(join(tmpdir(), "tandem-")));
  const launch = await sandboxed(":", { cwd: folder, env: {} }, { writable: folder, caches: folder });
  const { code, stderr } = await runProgram(launch.command, { ...launch.options, timeout: 60_000 });
  launch.cleanUp();
  remove(folder);
  if (code !== 0) throw cannotStart(oneLine(stderr, 200), "run Tandem outside any other sandbox");
}

function pathRules(
  { writable, guarded = [], hidden = [], caches, workspace, host = [] }: Confinement,
  library: string,
): Record<"allowWrite" | "denyWrite" | "denyRead" | "allowRead", string[]> {
  const gitFolders = [join(writable, ".git"), ...guarded].filter((path) => isWithin(writable, path));
  const isCopy = workspace && isWithin(realPath(statePath()), writable) && !isWithin(workspace, realPath(homedir()));
  const hostHidden = host.flatMap((rule) => (rule.hidden ? [rule.path] : []));
  // The library lets every command write these, unless they are denied.
  const shared = [join(homedir(), ".npm", "_logs"), join(homedir(), ".claude", "debug"), "/tmp/claude"];
  const keys = gitFolders.map((path) => join(path, "git-crypt"));
  const secret = [...credentialPaths(), ...keys, statePath(), ...(isCopy ? [workspace] : [])].map(realPath);
  const hostReadable = host
    .filter((rule) => !rule.hidden && hostHidden.some((path) => path !== rule.path && isWithin(path, rule.path)))
    .map((rule) => rule.path)
    .filter((path) => !secret.some((other) => isWithin(other, path)));
  const borrowed = gitFolders.flatMap((path) => borrowedObjects(join(path, "objects")));
  const rules = {
    allowWrite: [writable, realPath(caches)],
    denyWrite: [...gitFolders, ...shared.filter((path) => existsSync(path) && !isWithin(path, writable))],
    denyRead: [...secret, ...hidden, ...hostHidden].filter((path) => existsSync(path)),
    allowRead: [library, ...borrowed, ...hostReadable, writable, realPath(caches)],
  };
  // The library would take such a path for a pattern, and drop the rule.
  const odd = [...rules.allowWrite, ...rules.denyWrite, ...rules.denyRead].find((path) => /[*?[\]]/.test(path));
  if (odd) throw cannotStart(`it cannot protect ${odd}`, "use a path without *, ? and brackets");
  return rules;
}

/** The object folders that one borrows from, without which git fails in a copy. */
function borrowedObjects(folder: string, depth = 0): string[] {
  const listed = depth > 5 ? undefined : attempt(() => readFileSync(join(folder, "info", "alternates"), "utf8"));
  const others = (listed?.split("\n") ?? [])
    .map((line) => resolve(folder, line))
    .filter((path) => path !== folder && path.endsWith("objects"));
  return others.flatMap((other) => [other, ...borrowedObjects(other, depth + 1)]);
}

function cannotStart(why: string, fix: string): TandemError {
  return new TandemError("sandbox", `The sandbox for commands cannot start (${why}), so nothing was run. Fix: ${fix}.`);
}
