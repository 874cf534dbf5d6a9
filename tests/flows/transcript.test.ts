import { join } from "node:path";
import { expect, test } from "vitest";
import { readTranscript } from "../../src/flows/transfer/transcript.ts";
import { folderWith, useEnvironment } from "../support/folder.ts";

async function read(...records) {
  const folder = folderWith({ "talk.jsonl": records.map((record) => `${JSON.stringify(record)}\n`).join("") });
  useEnvironment({ CODEX_HOME: folder });
  return (await readTranscript(join(folder, "talk.jsonl"))).entries.map((entry) => entry.split("\n")[1]);
}

const said = (uuid, parentUuid, role, content, id) => ({
  type: role,
  uuid,
  parentUuid,
  message: { id, role, content },
});
const call = (id) => [{ type: "tool_use", id, name: "Read", input: { id } }];
const result = (id) => [{ type: "tool_result", tool_use_id: id, content: `got ${id}` }];
const item = (role, text) => ({ type: "response_item", payload: { type: "message", role, content: [{ text }] } });

test("Claude Code's parallel calls are kept, and a rewound branch is not", async () => {
  expect(
    await read(
      said("1", null, "user", "read them"),
      said("2", "1", "assistant", call("a"), "first"),
      said("3", "2", "assistant", call("b"), "first"),
      said("4", "3", "user", result("b")),
      said("5", "2", "user", result("a")),
      said("6", "5", "user", "withdrawn"),
      said("7", "6", "assistant", call("c"), "second"),
      said("8", "7", "user", result("c")),
      said("9", "5", "user", "latest"),
      { type: "api-request-blob", message: { role: "user", content: "no part of it" } },
    ),
  ).toEqual(["read them", 'Read {"id":"a"}', 'Read {"id":"b"}', "got b", "got a", "latest"]);
});

test("a rewind that Codex recorded in the same file is followed", async () => {
  const rewind = { type: "event_msg", payload: { type: "thread_rolled_back", num_turns: 1 } };
  const turn = (text) => [item("user", text), item("assistant", `to ${text}`)];
  expect(await read(...turn("one"), ...turn("two"), rewind, item("user", "three"))).toEqual(["one", "to one", "three"]);
});

test("a fork whose source is gone is refused, not carried in part", async () => {
  const start = { type: "session_meta", payload: { history_base: { thread_id: "gone", end_byte_offset: 9 } } };
  await expect(read(start, item("user", "later"))).rejects.toThrow(/goes on from gone\.jsonl/);
});
