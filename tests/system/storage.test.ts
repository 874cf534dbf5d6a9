import { join } from "node:path";
import { expect, test } from "vitest";
import { readRecord, writeLongRecord } from "../../src/system/files/storage.ts";
import { folderWith } from "../support/folder.ts";

test.for([0, 1, 250, 251, 1000])("a record that is written in pieces reads back whole, with %i items", (length) => {
  const path = join(folderWith(), "record.json");
  const list = Array.from({ length }, (_, index) => ({ name: `]},"\udc80é${index}` }));
  writeLongRecord(path, { others: [1] }, ["list", list]);
  expect(readRecord(path)).toEqual({ others: [1], list });
});
