import { attempt } from "../system/errors.ts";
import { statePath } from "../system/files/paths.ts";
import { readRecord, writeRecord } from "../system/files/storage.ts";
import { identify } from "../system/processes/identity.ts";

// Claude Code does not restart an MCP server on /clear, so the session id in the server's environment goes stale.
// Its hooks are told the new one, and have the same parent process as the server.

export function recordSessionOfParent(session: string): void {
  writeRecord(parentFile(), { session });
}

export function sessionOfParent(): string | undefined {
  return attempt(() => readRecord<{ session: string }>(parentFile())?.session);
}

function parentFile(): string {
  return statePath("hosts", `${process.ppid}-${identify(process.ppid).identity}.json`);
}
