import { utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { platform } from "../../src/system/platform/index.ts";
import { startChild } from "../../src/system/processes/child.ts";
import { lookUp, mayBeAlive, self } from "../../src/system/processes/identity.ts";
import { findPrograms } from "../../src/system/processes/programs.ts";
import { folderWith } from "../support/folder.ts";

test("stopping a child ends those that ignore signals, leave its session or clear their environment", async () => {
  const script = `trap '' TERM; (setsid sleep 500 & echo $!); (env -i sleep 500 & echo $!); env -i setsid sleep 500 & echo $!; echo $$; wait`;
  const child = startChild(["sh", "-c", script], { env: process.env });
  let output = "";
  for await (const chunk of child.process.stdout.iterator({ destroyOnReturn: false }))
    if ((output += chunk).split("\n").length > 4) break;
  const pids = output.trim().split("\n").map(Number);
  expect(pids.filter(platform.identityOf)).toHaveLength(4);
  await child.stop(0);
  expect(pids.filter(platform.identityOf)).toEqual([]);
});

test("a process in another pid namespace is unknown, and counts as alive while its heartbeat is fresh", () => {
  const beat = `${folderWith({ beat: "" })}/beat`;
  const [boot, namespace] = self().identity.split(".");
  const seen = (...parts) => mayBeAlive({ pid: 2 ** 30, identity: parts.join(".") }, beat);
  expect(lookUp({ pid: 2 ** 30, identity: `${boot}.other.1` })).toBe("unknown");
  expect([seen(boot, "other", 1), seen(boot, namespace, 1), seen("earlier-boot", "other", 1)]).toEqual([
    true,
    false,
    false,
  ]);
  utimesSync(beat, 0, 0);
  expect(seen(boot, "other", 1)).toBe(false);
});

test("a relative entry in PATH, which a repository could fill, is not searched", () => {
  expect(findPrograms("tsc", platform, "node_modules/.bin")).toEqual([]);
});
