import { expect, test } from "vitest";
import { codexEvents, refusalIn } from "../../../src/workers/codex/events.ts";
import { turnFailure } from "../../../src/workers/codex/server.ts";

test("a new model and a compaction are reported, and unknown kinds do no harm", async () => {
  const events = [];
  const { notification, request } = codexEvents({ emit: (event) => events.push(event) });
  notification("model/rerouted", { toModel: "other" });
  notification("item/completed", { item: { type: "contextCompaction", id: "1" } });
  notification("item/completed", { item: { type: "brandNew", id: "2" } });
  notification("brand/new", {});
  expect(await request("brand/new", {}, 1)).toBeUndefined();
  expect(events).toEqual([{ type: "model", model: "other" }, { type: "compacted" }]);
});

test.for([
  ["overloaded", "Selected model is at capacity", "serverOverloaded"],
  ["overloaded", "Reconnecting... 1/5", { responseStreamDisconnected: { httpStatusCode: 503 } }],
  ["rate_limit", "exceeded retry limit", { responseTooManyFailedAttempts: { httpStatusCode: 429 } }],
  ["quota", "You've hit your usage limit", "usageLimitExceeded"],
  ["network", "Reconnecting... 2/5: Connection refused", { responseStreamDisconnected: { httpStatusCode: null } }],
  ["unreachable", "Reconnecting... waiting for network", { responseStreamDisconnected: { httpStatusCode: null } }],
])("the cause is %s for: %s", ([cause, message, codexErrorInfo]) => {
  expect(turnFailure({ message, codexErrorInfo }).cause).toBe(cause);
});

test.for([
  ['exec_command failed: CreateProcess { message: "Rejected(\\"`ls` rejected: no\\")" }', "`ls` rejected: no"],
  ['exec_command failed: CreateProcess { message: "Rejected(\\"rejected by user\\")" }', undefined],
  ["patch rejected: writing is blocked", "patch rejected: writing is blocked"],
  ["apply_patch verification failed: no line matches reject(error)", undefined],
])("Codex's log of %s gives the refusal %s", ([error, refusal]) => {
  expect(refusalIn(`2026-01-01T00:00:00Z ERROR codex_core::tools::router: error=${error}`)).toBe(refusal);
});
