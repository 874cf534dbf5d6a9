import { existsSync, unlinkSync, writeFileSync } from "node:fs";
import { attempt } from "../system/errors.ts";
import { jobPath } from "../system/files/paths.ts";
import { listFolder, readRecord, writeRecord } from "../system/files/storage.ts";

/** `number` is that of the question or approval which the message answers. */
export type Message =
  { type: "text"; text: string; number?: number } | { type: "decision"; allow: boolean; number: number };

export interface SentMessage {
  isPending(): boolean;
  /** Takes the message back. False when the supervisor has taken it first. */
  withdraw(): boolean;
}

let sent = 0;

export function post(id: string, message: Message): SentMessage {
  const path = jobPath(id, "inbox", `${Date.now()}-${process.pid}-${++sent}.json`);
  writeRecord(path, message);
  return { isPending: () => existsSync(path), withdraw: () => claim(path) };
}

/** Takes the messages that `accepts` wants, oldest first. Each goes to the supervisor or back to its sender, never both. */
export function collect(id: string, accepts: (message: Message) => boolean): Message[] {
  const names = listFolder(jobPath(id, "inbox")).filter((name) => name.endsWith(".json"));
  return names.sort().flatMap((name) => {
    const path = jobPath(id, "inbox", name);
    const message = attempt(() => readRecord<Message>(path));
    return message && accepts(message) && claim(path) ? [message] : [];
  });
}

export function requestCancel(id: string): true {
  writeFileSync(jobPath(id, "cancel"), "", { mode: 0o600 });
  return true;
}

export function isCancelRequested(id: string): boolean {
  return existsSync(jobPath(id, "cancel"));
}

/** Of all who try to delete a file, exactly one succeeds. */
export function claim(path: string): boolean {
  return attempt(() => unlinkSync(path) === undefined) ?? false;
}
