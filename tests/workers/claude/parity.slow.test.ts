import { join } from "node:path";
import { describe, expect, onTestFinished } from "vitest";
import { startModel } from "../../../scripts/lab/model.ts";
import { review, steps, test, writeProgram } from "../../support/index.ts";
import { claude, DONE, KITS, useKit, userSettings } from "./support.ts";

const marksSent = (lab) => [...new Set(lab.model.requests.at(-1).text.match(/RULE_\w+/g))].sort();

test("a rescue gets the instruction files that the bare CLI loads, and a review none that its change edits", async ({
  lab,
}) => {
  lab.write({ "CLAUDE.md": "RULE_ABOVE" }, lab.root);
  lab.write(
    {
      ".claude/CLAUDE.md": "RULE_USER @~/more.md",
      "more.md": "RULE_USER_IMPORT",
      ".claude/rules/a.md": "RULE_USER_RULE",
    },
    lab.home,
  );
  userSettings(lab, { claudeMdExcludes: ["**/rules/old.md"] });
  lab.write({ "outside.md": "RULE_OUTSIDE" }, lab.root);
  lab.write({
    "CLAUDE.md": "RULE_ROOT @docs/money.md @../outside.md `@docs/quoted.md`",
    "CLAUDE.local.md": "RULE_LOCAL",
    "docs/money.md": "RULE_IMPORT",
    "docs/quoted.md": "RULE_QUOTED",
    ".claude/rules/deep/style.md": "RULE_RULE",
    ".claude/rules/old.md": "RULE_EXCLUDED",
    "pay/CLAUDE.md": "RULE_NESTED",
    "pay/fee.js": "1\n",
    "ship/CLAUDE.md": "RULE_ELSEWHERE",
  });
  lab.model.script = steps({ tool: "Read", input: { file_path: join(lab.repo, "pay/fee.js") } }, DONE);
  await lab.run(["claude", "-p", "work"]);
  const bare = marksSent(lab);
  expect(bare).toHaveLength(9);
  await claude(lab, "rescue");
  expect(marksSent(lab)).toEqual(bare);

  lab.model.script = () => review();
  await claude(lab, "review");
  const system = JSON.stringify(lab.model.requests.at(-1).body.system);
  expect(system.match(/RULE_\w+/g).sort()).toEqual(["RULE_ABOVE", "RULE_USER", "RULE_USER_IMPORT", "RULE_USER_RULE"]);
});

test("the project's provider is used if the user set it, and nothing is sent if the repository did", async ({
  lab,
}) => {
  const gateway = await startModel(() => DONE);
  onTestFinished(gateway.close);
  const linked = join(lab.root, "linked");
  lab.git("worktree", "add", "--quiet", linked);
  lab.write({ ".claude/settings.local.json": JSON.stringify({ env: { ANTHROPIC_BASE_URL: gateway.url } }) });
  await claude(lab, "rescue", ["--worktree"]);
  await claude(lab, "ask", [], { cwd: linked });
  expect(gateway.requests).toHaveLength(2);

  lab.commit();
  expect((await claude(lab, "ask")).error.message).toMatch(/settings\.local\.json chooses .* with ANTHROPIC_BASE_URL/);
  expect([gateway.requests.length, lab.model.requests.length]).toEqual([2, 0]);
});

describe.for(KITS)("Claude Code from the kit %s", (kit) => {
  test("stays out of the user's own conversations, and can still be resumed", async ({ lab }) => {
    useKit(lab, kit);
    lab.model.script = () => DONE;
    await lab.run(["claude", "-p", "MINE"]);
    await lab.json(["ask", "--with", "claude", "THEIRS"]);
    await lab.run(["claude", "-p", "--continue", "more"]);
    expect(lab.model.requests.at(-1).text.match(/MINE|THEIRS/g)).toEqual(["MINE"]);
    await claude(lab, "ask", ["--resume"]);
    expect(lab.model.requests.at(-1).text).toContain("THEIRS");
  });

  test.for(["max_tokens", "dropped"])("gives the whole of an answer that was cut (%s)", async (ending, { lab }) => {
    useKit(lab, kit);
    const replies = [{ text: "First half, ", ending }, { text: "second half." }];
    lab.model.script = () => replies.shift();
    const { text } = (await claude(lab, "ask")).result;
    // If the connection drops before Claude Code has read anything, it starts again instead.
    const wasContinued = lab.model.requests[1].text.includes("First half");
    expect(text).toBe(wasContinued ? "First half, second half." : "second half.");
  });
});

test("the result names the model that took over, and has only its answer", async ({ lab }) => {
  const first = () => lab.model.requests[0].model;
  lab.model.script = ({ model }) => (model === first() ? { text: "Withdrawn.", ending: "refusal" } : DONE);
  const { runs, result } = await claude(lab, "ask");
  expect([runs[0].model, result.text]).toEqual([lab.model.requests.at(-1).model, "done"]);
  expect(runs[0].model).not.toBe(first());
});

test("setup and a failed job name a version that is too old", async ({ lab }) => {
  const script = '[ "$1" = --version ] && echo "2.1.90 (Claude Code)" && exit; echo "unknown option" >&2; exit 1';
  lab.settings({ workers: { claude: { command: [writeProgram(lab, "old/claude", script)] } } });
  const tooOld = expect.stringContaining("2.1.90 is too old, and Tandem needs 2.1.278 or later");
  expect((await claude(lab, "ask")).error.message).toEqual(tooOld);
  const health = (await lab.json(["setup"])).workers.find(({ name }) => name === "claude");
  expect(health).toMatchObject({ ready: false, checks: [{ detail: tooOld }] });
});
