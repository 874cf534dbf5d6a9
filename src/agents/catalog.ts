import { statSync } from "node:fs";
import { basename, join } from "node:path";
import { attempt, TandemError, usage } from "../system/errors.ts";
import { claudeHome, codexHome } from "../system/files/paths.ts";
import { listFolder } from "../system/files/storage.ts";
import { FileError, readUserFile } from "../system/parsing/user-files.ts";
import { suggestion } from "../system/text/format.ts";
import { type Agent, parseAgent } from "./definition.ts";

/** The files in agents/, which the build parses and inlines. */
declare const BUILT_IN_AGENTS: Agent[];

export interface FoundAgent extends Agent {
  source: "repository" | "user" | "built-in";
  path: string | null;
}

interface Place {
  source: FoundAgent["source"];
  path: string;
}

export function builtInAgents(): FoundAgent[] {
  return BUILT_IN_AGENTS.map((agent) => ({ ...agent, source: "built-in", path: null }));
}

export function builtInAgent(name: string): FoundAgent {
  return builtInAgents().find((agent) => agent.name === name) as FoundAgent;
}

/** Every definition, in the order in which they are looked for. A broken file is an error among them. */
export async function readAgents(workspace: string): Promise<(FoundAgent | FileError)[]> {
  return [...(await Promise.all(agentFiles(workspace).map(read))), ...builtInAgents()];
}

export async function findAgent(name: string, workspace: string): Promise<FoundAgent> {
  const stemOf = (path: string): string => basename(path).replace(/\.\w+$/, "");
  const places = agentFiles(workspace);
  for (const place of places) {
    // A file that cannot be this agent is not parsed, which spares most users the fetch of a parser.
    const isNamedSo = stemOf(place.path) === name;
    const namesIt = attempt(() =>
      /^\s*["']?name["']?\s*[:=](.*)$/m.exec(readUserFile(place.path))?.[1]?.includes(name),
    );
    const agent = isNamedSo || namesIt ? await read(place) : undefined;
    // Falling back on another agent of that name would hide the fault.
    if (agent instanceof FileError && isNamedSo) throw agent;
    if (agent && !(agent instanceof FileError) && (agent.name === name || isNamedSo)) return agent;
  }
  const builtIn = builtInAgents().find((agent) => agent.name === name);
  if (builtIn) return builtIn;
  const known = [...places.map(({ path }) => stemOf(path)), ...builtInAgents().map((agent) => agent.name)];
  throw usage(`Unknown agent "${name}".${suggestion(name, known)} \`tandem agents\` lists them.`);
}

async function read({ source, path }: Place): Promise<FoundAgent | FileError> {
  try {
    return { ...(await parseAgent(readUserFile(path), path)), source, path };
  } catch (error) {
    if (error instanceof FileError) return error;
    if (error instanceof TandemError && error.kind === "usage") return new FileError(path, 1, error.message);
    throw error;
  }
}

function agentFiles(workspace: string): Place[] {
  const user = [claudeHome(), codexHome()];
  const repository = [join(workspace, ".claude"), join(workspace, ".codex")].filter((folder) => !user.includes(folder));
  return [...repository, ...user].flatMap((folder) =>
    filesIn(join(folder, "agents"), 4).map(
      (path): Place => ({ source: user.includes(folder) ? "user" : "repository", path }),
    ),
  );
}

function filesIn(folder: string, depth: number): string[] {
  const names = depth > 0 ? listFolder(folder).filter((name) => !/^(\.|readme\.md$)/i.test(name)) : [];
  return names.sort().flatMap((name) => {
    const path = join(folder, name);
    if (attempt(() => statSync(path).isDirectory())) return filesIn(path, depth - 1);
    return /\.(md|toml)$/i.test(name) ? [path] : [];
  });
}
