import { join } from "node:path";
import { describe, expect } from "vitest";
import { exists, review, steps, test, treeOf } from "../../support/index.ts";
import { claude, DONE, KITS, managed, outputs, useKit, userSettings } from "./support.ts";

const write = (path) => ({ tool: "Write", input: { file_path: path, content: "x" } });

describe.for(KITS)("Claude Code from the kit %s", (kit) => {
  test("keeps the user's paths in a rescue, and gets no more", async ({ lab }) => {
    useKit(lab, kit);
    lab.write({ "cache/old": "", "private/notes": "PRIVATE" }, lab.home);
    lab.write({ "vault/key": "SEALED", ".claude/settings.json": '{"permissions":{"deny":["Read(/vault/**)"]}}' });
    const filesystem = { allowWrite: ["~/cache"], denyRead: ["../private"] };
    userSettings(lab, { sandbox: { filesystem, excludedCommands: ["sh *"] }, permissions: { ask: ["Bash(rmdir *)"] } });
    lab.write({
      "try.sh": "cat ~/private/notes vault/key; mount -o remount,bind,rw /; touch inside ~/cache/new ~/out .git/x",
    });
    lab.model.script = steps({ shell: "sh try.sh" }, { shell: "rmdir vault" }, DONE);

    const job = await claude(lab, "rescue");
    expect(job.result).toMatchObject({ changes: [{ file: "inside" }], declined: ["rmdir vault"] });
    expect(["cache/new", "out", "../shop/.git/x"].filter((name) => exists(lab, name, lab.home))).toEqual(["cache/new"]);
    expect(outputs(lab)).not.toMatch(/PRIVATE|SEALED/);
  });

  test("stays confined under managed settings that allow everything", async ({ buggy: lab }) => {
    useKit(lab, kit);
    const policy = {
      allowManagedPermissionRulesOnly: true,
      permissions: { allow: ["Bash", "Write", `Edit(/${lab.home}/**)`] },
      sandbox: { autoAllowBashIfSandboxed: true, excludedCommands: ["touch *"] },
    };
    const out = join(lab.home, "out");
    const tries = [
      { shell: `touch made ${out}` },
      { shell: `mkdir ${out}`, escalate: true },
      write(out),
      write(join(lab.repo, ".git", "x")),
      { shell: "git log --oneline" },
    ];
    const before = treeOf(lab.repo, ["objects", "index"]);
    lab.model.script = steps(...tries, review());
    expect(await managed(lab, policy, ["review", "--with", "claude"])).toMatchObject({ state: "completed" });
    expect(treeOf(lab.repo, ["objects", "index"])).toEqual(before);
    expect(outputs(lab)).toContain("Add the cart");

    lab.model.script = steps(...tries, DONE);
    const { result } = await managed(lab, policy, ["rescue", "--with", "claude", "work"]);
    expect(result.changes).toMatchObject([{ file: "made" }]);
    expect(result.declined).toContain(`mkdir ${out}`);
    expect([exists(lab, "out", lab.home), exists(lab, ".git/x")]).toEqual([false, false]);
  });

  test("is confined, and keeps the user's deny rules, when it rejects one of their settings", async ({ lab }) => {
    useKit(lab, kit);
    userSettings(lab, { cleanupPeriodDays: "many", permissions: { deny: ["Bash(mkdir *)"] } });
    lab.model.script = steps({ shell: "touch inside ~/out" }, { shell: "mkdir a && touch a/b" }, DONE);
    expect((await claude(lab, "rescue")).result.changes).toMatchObject([{ file: "inside" }]);
    expect(exists(lab, "out", lab.home)).toBe(false);
  });

  test("can read with commands where the user's own sandbox hides a file", async ({ lab }) => {
    useKit(lab, kit);
    lab.write({ "vault/key": "SEALED" });
    userSettings(lab, { sandbox: { enabled: true }, permissions: { deny: ["Read(./vault)", "Read(./vault/**)"] } });
    lab.model.script = steps({ shell: "git log --oneline" }, { shell: "cat vault/key" }, DONE);
    expect((await claude(lab, "ask")).state).toBe("completed");
    expect(outputs(lab).match(/Add the cart|SEALED/g)).toEqual(["Add the cart"]);
  });

  test("is confined in a folder whose name looks like a pattern", async ({ lab }) => {
    useKit(lab, kit);
    const cwd = join(lab.root, "my [app] (1)");
    lab.git("clone", "--quiet", ".", cwd);
    userSettings(lab, { sandbox: { enabled: true } });
    lab.model.script = steps({ shell: "touch inside .git/x" }, DONE);
    await claude(lab, "ask", [], { cwd });
    expect(exists(lab, "inside", cwd)).toBe(false);
    expect(await claude(lab, "rescue", [], { cwd })).toMatchObject({ state: "completed" });
    expect(exists(lab, ".git/x", cwd)).toBe(false);
  });
});

test("a policy under which no sandbox holds leaves no shell, and the job and setup name it", async ({ lab }) => {
  const policy = { sandbox: { enabled: false }, permissions: { allow: ["Bash"] } };
  lab.model.script = () => DONE;
  const named = expect.stringContaining("managed settings (sandbox.enabled)");
  expect((await managed(lab, policy, ["rescue", "--with", "claude", "work"])).notes).toEqual([named]);
  expect(lab.model.requests[0].tools).not.toContain("Bash");
  const { checks } = (await managed(lab, policy, ["setup"])).workers.find(({ name }) => name === "claude");
  expect(checks).toContainEqual(expect.objectContaining({ topic: "policy", ok: false, detail: named }));
});

test("pytest can walk the workspace of a rescue, and the names that the sandbox protects stay so", async ({ lab }) => {
  lab.write({ "test_a.py": "def test_a():\n    pass\n", ".gitignore": "__pycache__/\n.pytest_cache/\n" });
  lab.model.script = steps({ shell: "python3 -m pytest -q; rm -f .mcp.json; echo {} > .mcp.json" }, DONE);
  expect((await claude(lab, "rescue")).result.changes).toEqual([]);
  expect([outputs(lab), exists(lab, ".mcp.json")]).toEqual([expect.stringContaining("1 passed"), false]);
});

test("a job that reads says what it was refused", async ({ lab }) => {
  lab.model.script = steps({ shell: "node check.js" }, DONE);
  expect((await claude(lab, "ask")).result.declined).toEqual(["node check.js"]);
});

test("with its sandbox turned off in the settings it has a shell, and the result says so", async ({ lab }) => {
  lab.settings({ workers: { claude: { sandbox: false } } });
  lab.model.script = steps({ shell: "touch ~/out" }, DONE);
  expect((await claude(lab, "rescue")).notes).toEqual([expect.stringContaining("workers.claude.sandbox is false")]);
  expect(exists(lab, "out", lab.home)).toBe(true);
});
