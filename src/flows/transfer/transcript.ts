import { createReadStream } from "node:fs";
import { join } from "node:path";
import { finished } from "node:stream/promises";
import type { Caller } from "../../contract/request.ts";
import { attempt, messageOf, usage } from "../../system/errors.ts";
import { claudeHome, codexHome } from "../../system/files/paths.ts";
import { pathsUnder } from "../../system/files/storage.ts";
import { onLines } from "../../system/processes/streams.ts";

export interface Transcript {
  from: "claude" | "codex";
  /** One for each message, tool call and tool result, labelled with its speaker. */
  entries: string[];
}

/** A line of either CLI's transcript. Codex's have a payload, and Claude Code's a message or a uuid. */
interface Line {
  type?: string;
  payload?: Part & { history_base?: { thread_id: string; end_byte_offset: number }; num_turns?: number };
  message?: Part;
  uuid?: string;
  parentUuid?: string | null;
  isSidechain?: boolean;
  isMeta?: boolean;
}

/** A message, a piece of one, a tool call or a tool's result. */
interface Part {
  type?: string;
  id?: string;
  role?: string;
  text?: string;
  content?: string | Part[];
  name?: string;
  input?: unknown;
  arguments?: string;
  output?: string | Part[];
  tool_use_id?: string;
}

const TOOL_CHARACTERS = 1500;
/** What a host adds to a conversation by itself, in the user's name. */
const INJECTED =
  /^\s*(<(environment_context|skill|user_instructions|system-reminder|local-command-\w+)>|# AGENTS\.md instructions)/;

export function findTranscript({ host, session }: Caller): string {
  if (!session) {
    throw usage(
      "There is no current conversation here. Run this from Codex or Claude Code, or give --transcript FILE.",
    );
  }
  const folder = host === "codex" ? join(codexHome(), "sessions") : join(claudeHome(), "projects");
  // After a rewind, Codex goes on in THREAD_ID.jsonl, where each new ID sorts after the last.
  const [path] = pathsUnder(folder)
    .filter((file) => file.replace(/_[\da-f-]{36}\.jsonl$/, ".jsonl").endsWith(`${session}.jsonl`))
    .sort((a, b) => (a.slice(-42) < b.slice(-42) ? 1 : -1));
  if (!path) throw usage(`The transcript of this conversation is not under ${folder}. Give it with --transcript FILE.`);
  return path;
}

export async function readTranscript(path: string): Promise<Transcript> {
  const lines = await readLines(path);
  const codex = codexConversation(lines);
  const transcript: Transcript =
    codex.length > 0 ? { from: "codex", entries: codex } : { from: "claude", entries: claudeConversation(lines) };
  if (transcript.entries.length === 0) throw usage(`${path} holds no Codex or Claude Code conversation.`);
  return transcript;
}

/** A fork or a rewind in Codex starts a file that names how much of an earlier one comes before it. */
async function readLines(path: string, bytes = Number.POSITIVE_INFINITY, later: string[] = []): Promise<Line[]> {
  const lines: Line[] = [];
  const stream = createReadStream(path, { end: Math.max(bytes - 1, 0) });
  onLines(stream, (line) => lines.push(attempt(() => JSON.parse(line.trimStart())) ?? {}));
  await finished(stream).catch((error) => Promise.reject(usage(`Cannot read ${path}: ${messageOf(error)}`)));
  const base = lines[0]?.payload?.history_base;
  if (!base) return lines;
  const earlier = ["sessions", "archived_sessions"]
    .flatMap((folder) => pathsUnder(join(codexHome(), folder)))
    .find((file) => file.endsWith(`${base.thread_id}.jsonl`) && !later.includes(file));
  if (!earlier) {
    throw usage(`${path} goes on from ${base.thread_id}.jsonl, which is not under ${codexHome()}. Set CODEX_HOME.`);
  }
  return [...(await readLines(earlier, base.end_byte_offset, [...later, path])), ...lines];
}

function codexConversation(lines: Line[]): string[] {
  const turns: string[][] = [[]];
  for (const { type, payload = {} } of lines) {
    // An older Codex records a rewind in the same file.
    if (payload?.type === "thread_rolled_back") turns.length = Math.max(1, turns.length - (payload.num_turns ?? 0));
    if (type !== "response_item" || !payload) continue;
    const entries = entriesOf(payload);
    if (payload.role === "user" && entries.length > 0) turns.push([]);
    turns.at(-1)?.push(...entries);
  }
  return turns.flat();
}

/** Claude Code keeps the branches that the user has rewound, so the conversation is the chain from the last record. */
function claudeConversation(lines: Line[]): string[] {
  const records = lines.filter(
    ({ uuid, type = "user", isSidechain, message }) =>
      !isSidechain && (uuid || (message && ["user", "assistant"].includes(type))),
  );
  const positions = new Map(records.map(({ uuid }, position) => [uuid, position]));
  const chain = new Set<Line>();
  for (let at = records.length - 1, record = records[at]; record && !chain.has(record); record = records[at]) {
    chain.add(record);
    at = record.parentUuid === undefined ? at - 1 : (positions.get(record.parentUuid ?? "") ?? -1);
  }
  // Parallel tool calls branch too. They share their message's id, and each result names its call.
  const ids = new Set([...chain].flatMap(({ message }) => message?.id ?? []));
  return records.flatMap((record) => {
    const parts = partsOf(record.message?.content);
    const names = [record.message?.id, ...parts.map((part) => part.tool_use_id)];
    if (record.isMeta || !(chain.has(record) || names.some((name) => name && ids.has(name)))) return [];
    for (const { id } of parts) if (id) ids.add(id);
    return entriesOf(record.message ?? {});
  });
}

function entriesOf(part: Part, speaker?: string): string[] {
  const { type = "", role, input = "" } = part;
  if (role) {
    return ["user", "assistant"].includes(role) ? partsOf(part.content).flatMap((each) => entriesOf(each, role)) : [];
  }
  if (/_call$|^tool_use$/.test(type)) {
    const fields = part.arguments ?? (typeof input === "string" ? input : JSON.stringify(input));
    return tool("Tool call", `${part.name ?? type} ${fields}`);
  }
  if (/_call_output$|^tool_result$/.test(type)) {
    const texts = partsOf(part.output ?? part.content).map(({ text }) => text ?? "");
    return tool("Tool result", texts.join("\n"));
  }
  const words = /image/.test(type) ? "(an image, not carried over)" : part.text;
  return speaker && words && !INJECTED.test(words) ? [`[${speaker === "user" ? "User" : "Assistant"}]\n${words}`] : [];
}

function tool(label: string, text: string): string[] {
  return [`[${label}]\n${text.length > TOOL_CHARACTERS ? `${text.slice(0, TOOL_CHARACTERS)} (shortened)` : text}`];
}

function partsOf(content: Part["content"]): Part[] {
  return Array.isArray(content) ? content.filter(Boolean) : [{ text: String(content ?? "") }];
}
