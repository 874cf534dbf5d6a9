import { createReadStream, readdirSync } from "node:fs";
import { join } from "node:path";
import { finished } from "node:stream/promises";
import type { Caller } from "../../contract/request.ts";
import { attempt, messageOf, usage } from "../../system/errors.ts";
import { claudeHome, codexHome } from "../../system/files/paths.ts";
import type { Wire } from "../../system/processes/json-rpc.ts";
import { onLines } from "../../system/processes/streams.ts";

export interface Transcript {
  from: "claude" | "codex";
  /** One for each message, tool call and tool result, labelled with its speaker. */
  entries: string[];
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
  const name = attempt(() => readdirSync(folder, { recursive: true, encoding: "utf8" }))?.find((file) =>
    file.endsWith(`${session}.jsonl`),
  );
  if (!name) throw usage(`The transcript of this conversation is not under ${folder}. Give it with --transcript FILE.`);
  return join(folder, name);
}

export async function readTranscript(path: string): Promise<Transcript> {
  const codex: string[] = [];
  const claude = new Map<string, { parent?: string; entries: string[] }>();
  let last: string | undefined;
  const stream = createReadStream(path);
  onLines(stream, (line) => {
    const record: Wire = attempt(() => JSON.parse(line.trimStart())) ?? {};
    if (record.type === "response_item") codex.push(...codexEntries(record.payload ?? {}));
    else if (record.message || record.uuid) {
      if (record.isSidechain) return;
      const id = record.uuid ?? String(claude.size);
      claude.set(id, {
        parent: record.parentUuid === undefined ? last : record.parentUuid,
        entries: record.isMeta ? [] : claudeEntries(record.message ?? {}),
      });
      last = id;
    }
  });
  await finished(stream).catch((error) => Promise.reject(usage(`Cannot read ${path}: ${messageOf(error)}`)));

  // Claude Code keeps the branches that the user has rewound, so the conversation is the chain from the last record.
  const chain: string[][] = [];
  for (let node = claude.get(last ?? ""); node && chain.length < claude.size; node = claude.get(node.parent ?? "")) {
    chain.push(node.entries);
  }
  const transcript: Transcript =
    codex.length > 0 ? { from: "codex", entries: codex } : { from: "claude", entries: chain.reverse().flat() };
  if (transcript.entries.length === 0) throw usage(`${path} holds no Codex or Claude Code conversation.`);
  return transcript;
}

function claudeEntries({ role, content = [] }: Wire): string[] {
  return (typeof content === "string" ? [{ text: content }] : content).flatMap((part: Wire) => {
    if (part.type === "tool_use") return tool("Tool call", `${part.name} ${JSON.stringify(part.input)}`);
    return part.type === "tool_result" ? tool("Tool result", textOf(part.content)) : speech(role, part);
  });
}

function codexEntries(item: Wire): string[] {
  if (item.type === "message") {
    return ["user", "assistant"].includes(item.role)
      ? item.content.flatMap((part: Wire) => speech(item.role, part))
      : [];
  }
  if (item.type?.endsWith("_call")) {
    return tool("Tool call", `${item.name ?? item.type} ${item.arguments ?? item.input ?? ""}`);
  }
  return item.type?.endsWith("_call_output") ? tool("Tool result", textOf(item.output)) : [];
}

function speech(role: string, { type, text }: Wire): string[] {
  const words = /image/.test(type) ? "(an image, not carried over)" : text;
  return words && !INJECTED.test(words) ? [`[${role === "user" ? "User" : "Assistant"}]\n${words}`] : [];
}

function tool(label: string, text: string): string[] {
  return [`[${label}]\n${text.length > TOOL_CHARACTERS ? `${text.slice(0, TOOL_CHARACTERS)} (shortened)` : text}`];
}

function textOf(content: Wire): string {
  return Array.isArray(content) ? content.map((part) => part.text ?? "").join("\n") : String(content ?? "");
}
