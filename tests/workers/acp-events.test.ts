import { expect, test } from "vitest";
import { acpEvents } from "../../src/workers/acp/events.ts";

test("a retry counts against the model only while no tool runs", () => {
  const seen = [];
  const events = acpEvents({ access: "read" }, { emit: ({ type }) => seen.push(type) }, () => ({ type: "retry" }));
  const thought = { sessionUpdate: "agent_thought_chunk", content: { type: "text", text: "[Retry 1/10]" } };
  const fetching = (status) => ({ sessionUpdate: "tool_call", toolCallId: "1", title: "fetch", kind: "fetch", status });
  events.beginTurn();
  for (const update of [fetching("in_progress"), thought, fetching("failed"), thought])
    events.notification("session/update", { update });
  expect(seen.filter((type) => type !== "alive")).toEqual(["tool", "tool_done", "retry"]);
});

test("compaction and a change of model are reported, and an unknown update is harmless", () => {
  const seen = [];
  const events = acpEvents({ access: "read" }, { emit: (event) => seen.push(event) });
  events.beginTurn();
  for (const update of [
    { sessionUpdate: "from_the_future" },
    { sessionUpdate: "compaction_update", status: "completed" },
    { sessionUpdate: "config_option_update", configOptions: [{ category: "model", currentValue: "small" }] },
  ])
    events.notification("session/update", { update });
  expect(seen).toEqual([{ type: "compacted" }, { type: "model", model: "small" }]);
});
