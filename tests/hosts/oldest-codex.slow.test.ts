import { expect } from "vitest";
import { useKit } from "../support/codex.ts";
import { approveInCodex, installPlugin, relay, turn } from "../support/hosts.ts";
import { exists, FINDING, review, steps, test } from "../support/index.ts";

test("the oldest Codex, as a host, gets its own workspace reviewed and its sandbox kept", async ({ buggy: lab }) => {
  useKit(lab, "oldest");
  await installPlugin(lab, "codex");
  approveInCodex(lab, "review", "rescue");

  lab.model.script = relay("codex", { tandem: "review", input: {} }, () => review(FINDING));
  expect((await turn(lab, "codex", "review")).stdout).toContain(FINDING.title);

  const write = { tool: "Write", input: { file_path: "made.txt", content: "x" } };
  lab.model.script = relay("codex", { tandem: "rescue", input: { prompt: "fix" } }, steps(write, { text: "Done." }));
  expect((await turn(lab, "codex", "rescue", ["-s", "read-only"])).stdout).toContain("does not allow writing");
  expect(exists(lab, "made.txt")).toBe(false);
});
