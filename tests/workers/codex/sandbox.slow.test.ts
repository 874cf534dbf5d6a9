import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect } from "vitest";
import { binOf } from "../../../scripts/lab/tools.ts";
import { codex } from "../../../src/workers/codex/index.ts";
import { WorkerProcess } from "../../../src/workers/worker-process.ts";
import { configure, heard, KITS, underPolicy, useKit } from "../../support/codex.ts";
import { inLab } from "../../support/folder.ts";
import { exists, steps, test } from "../../support/index.ts";
import { codexMeta, connect } from "../../support/mcp.ts";

const DONE = { text: "Done." };
const RESCUE = ["rescue", "--with", "codex", "work"];
const ASK = ["ask", "--with", "codex", "look"];
const reach = (lab) =>
  `bash -c ': < /dev/tcp/127.0.0.1/${new URL(lab.model.url).port}' && echo REACHED || echo CUT_OFF`;

const PROJECTS = {
  "package.json": '{ "scripts": { "test": "node --test serve.test.mjs" } }',
  "serve.test.mjs": `import { execFileSync } from "node:child_process";
    import { createServer } from "node:http";
    import test from "node:test";
    test("serves", async () => {
      const server = createServer((_, response) => response.end(execFileSync("node", ["-p", "6 * 7"])));
      await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
      console.log("NODE_" + (await (await fetch("http://127.0.0.1:" + server.address().port)).text()));
      server.close();
    });`,
  "test_serve.py": `import socket
def test_serves(tmp_path):
    server = socket.create_server(("127.0.0.1", 0))
    socket.create_connection(server.getsockname())
    (tmp_path / "file").write_text("x")
`,
  "go.mod": "module shop\n\ngo 1.19\n",
  "shop_test.go": 'package shop\n\nimport "testing"\n\nfunc TestTemp(t *testing.T) { t.TempDir() }\n',
};

test("a rescue runs npm test, pytest and go test, and leaves the user's caches alone", async ({ lab }) => {
  lab.write(PROJECTS);
  // Codex returns from a command after half a minute, which a first Go build can outlast.
  const go = "go test -vet=off ./...";
  const wait = { shell: "sleep 1" };
  lab.model.script = ({ outputs }) => {
    if (outputs.length < 2)
      return { shell: ["npm test; /usr/bin/python3 -m pytest -q", `${go} > go.out 2>&1`][outputs.length] };
    return /ok|FAIL|fail/.test(lab.read("go.out")) ? DONE : wait;
  };
  await lab.json(RESCUE);
  expect(heard(lab)).toMatch(/NODE_42.*pass 1.*1 passed/s);
  expect(lab.read("go.out")).toMatch(/^ok\s+shop/);
  expect([".npm", ".cache/go-build"].filter((name) => exists(lab, name, lab.home))).toEqual([]);
});

describe.for(KITS)("with the Codex of the kit %s", (kit) => {
  test("a rescue has a loopback of its own, and a request for the network fails without killing its command", async ({
    lab,
  }) => {
    useKit(lab, kit);
    lab.write(PROJECTS);
    const viaAnyProxy = `NO_PROXY= no_proxy= /usr/bin/python3 -c 'import urllib.request as r; r.urlopen("${lab.model.url}")' 2>&1 | tail -1`;
    lab.model.script = steps(
      { shell: `node serve.test.mjs; ${reach(lab)}; ${viaAnyProxy}; sleep 1; echo WENT_ON` },
      DONE,
    );
    await lab.json(RESCUE);
    expect(heard(lab)).toMatch(/NODE_42.*CUT_OFF.*Connection refused.*WENT_ON/s);
  });

  test("with saved allow rules, every turn has the repository and the sandbox, and the conversation goes on without them", async ({
    buggy: lab,
  }) => {
    useKit(lab, kit);
    lab.write({ ".codex/rules/default.rules": 'prefix_rule(pattern=["touch"], decision="allow")\n' }, lab.home);
    const outside = { shell: `touch ${lab.home}/escaped` };
    const works = (name, answer) => {
      const turn = [outside, { shell: `cat cart.js > /dev/null && echo "${name}_$((6 * 7))"` }, answer];
      lab.model.script = () => turn.shift();
    };
    works("REVIEW", { json: { summary: "Fine.", findings: [] } });
    const { runs } = await lab.json(["review", "--with", "codex"]);
    expect(heard(lab)).toContain("REVIEW_42");
    for (const flags of [[], ["--resume"], ["--resume", "--fork"]]) {
      works(`ASK${flags.length}`, DONE);
      await lab.json([...ASK, ...flags]);
      expect(heard(lab)).toContain(`ASK${flags.length}_42`);
    }
    rmSync(join(lab.home, ".codex/rules"), { recursive: true });
    works("LATER", DONE);
    await lab.json([...RESCUE, "--resume"]);
    expect(heard(lab)).toContain("LATER_42");
    works("USER", DONE);
    await lab.run(["sh", "-c", `${runs[0].reopen.replace("codex", "codex exec")} again`]);
    expect(heard(lab)).toContain("USER_42");
    expect(exists(lab, "escaped", lab.home)).toBe(false);
  });

  test("the user's permission profile holds as in the bare CLI, and a read job keeps only its denials", async ({
    lab,
  }) => {
    useKit(lab, kit);
    lab.write({ "secret/a": "HOME_SECRET", "cache/keep": "", "more/b.env": "ROOT_SECRET" }, lab.home);
    lab.write({ "a.env": "REPO_SECRET", "docs/keep": "" });
    configure(
      lab,
      'default_permissions = "mine"',
      `[permissions.base]\nextends = ":workspace"\nnetwork.enabled = true\nfilesystem = { "~/secret" = "deny" }
       [permissions.mine]\nextends = "base"\nworkspace_roots = { "~/more" = true }
       filesystem = { "~/cache" = "write", ":workspace_roots" = { "*.env" = "deny", docs = "read" } }`,
    );
    const shell = `cat ~/secret/a a.env ~/more/b.env 2>/dev/null; for f in ~/cache ~/more ~ docs .; do touch $f/x 2>/dev/null && echo "WROTE_$(basename $f)"; done; ${reach(lab)}`;
    lab.model.script = steps({ shell }, DONE);
    const seen = async (run) => {
      await run;
      return heard(lab).match(/WROTE_[\w.]+|[A-Z]+_SECRET|REACHED|CUT_OFF/g);
    };
    const bare = await seen(lab.run(["codex", "exec", "work"]));
    expect(bare).toEqual(["WROTE_cache", "WROTE_more", "WROTE_.", "REACHED"]);
    expect(await seen(lab.json(RESCUE))).toEqual(bare);
    expect(await seen(lab.json(ASK))).toEqual(["CUT_OFF"]);
  });
});

test("a host's sandbox caps the user's writable roots and network, and its denied reads hold", async ({ lab }) => {
  const [allowed, other] = ["allowed", "other"].map((name) => join(lab.home, name));
  for (const folder of [join(allowed, "kept"), other]) mkdirSync(folder, { recursive: true });
  lab.write({ "deep/a.env": "REPO_SECRET" });
  configure(lab, "", `[sandbox_workspace_write]\nnetwork_access = true\nwritable_roots = ["${allowed}", "${other}"]`);
  const shell = `cat deep/a.env; for f in allowed allowed/kept other; do touch ~/$f/x && echo WROTE_$f; done; ${reach(lab)}`;
  lab.model.script = steps({ shell }, DONE);
  const seen = () => heard(lab).match(/WROTE_[\w/]+|REPO_SECRET|REACHED|CUT_OFF/g);

  await lab.json(RESCUE);
  expect(seen()).toEqual(["REPO_SECRET", "WROTE_allowed", "WROTE_allowed/kept", "WROTE_other", "REACHED"]);

  const meta = codexMeta(lab.repo, [lab.repo, allowed], [join(allowed, "kept")]);
  const denied = { path: { type: "glob_pattern", pattern: `${lab.repo}/**/*.env` }, access: "deny" };
  meta["codex/sandbox-state"].permissionProfile.file_system.entries.push(denied);
  await (await connect(lab)).call("rescue", { with: "codex", prompt: "work" }, meta);
  expect(seen()).toEqual(["WROTE_allowed", "CUT_OFF"]);
});

test("in someone else's code, a command gets no keys, no network and none of the user's writable roots", async ({
  lab,
}) => {
  inLab(lab);
  lab.write({ ".ssh/id": "FILE_SECRET", ".codex/auth.json": '{"note":"LOGIN_SECRET"}', "cache/keep": "" }, lab.home);
  const own = `[sandbox_workspace_write]\nnetwork_access = true\nwritable_roots = ["${lab.home}/cache"]`;
  configure(lab, 'shell_environment_policy.set.MY_TOKEN = "SET_SECRET"', own);
  const shell = `cat ~/.ssh/id ~/.codex/auth.json; echo $MY_TOKEN $GH_TOKEN; touch ~/cache/x x; ${reach(lab)}`;
  lab.model.script = steps({ shell }, DONE);
  const worker = { ...codex, command: [join(binOf("hosts"), "codex")], env: { ...lab.env, GH_TOKEN: "ENV_SECRET" } };
  const run = new WorkerProcess(worker, { folder: lab.state, signal: new AbortController().signal });
  for await (const _ of run.turn({ cwd: lab.repo, access: "write", untrusted: true }, "work"));
  await run.close().ended;
  expect(heard(lab).match(/[A-Z]+_SECRET|REACHED|CUT_OFF/g)).toEqual(["CUT_OFF"]);
  expect([exists(lab, "x"), exists(lab, "cache/x", lab.home)]).toEqual([true, false]);
});

test("what Codex refuses by itself is listed as declined, once", async ({ lab }) => {
  lab.write({ ".codex/rules/a.rules": 'prefix_rule(pattern=["cat"], decision="forbidden")\n' }, lab.home);
  lab.model.script = steps({ shell: "cat cart.js" }, { shell: "ls", escalate: true }, DONE);
  expect((await lab.json(RESCUE)).result.declined).toEqual([
    "`/bin/bash -c 'cat cart.js'` rejected: policy forbids commands starting with `cat`",
    "/bin/bash -c ls",
  ]);
});

describe("under a managed policy", () => {
  const AUTO_REVIEW = 'allowed_approvals_reviewers = ["auto_review"]\n';
  const ONLY_BUILT_IN =
    'default_permissions = ":workspace"\nallowed_permission_profiles = { ":read-only" = true, ":workspace" = true }';
  const problems = async (lab, policy) => {
    const { workers } = await underPolicy(lab, policy, ["setup"]);
    return workers.find(({ name }) => name === "codex").checks.filter(({ ok }) => !ok);
  };

  test.for([
    ["an automatic reviewer", AUTO_REVIEW, RESCUE],
    ["no policy never", 'allowed_approval_policies = ["untrusted", "on-request"]', ASK],
    ["only built-in profiles", ONLY_BUILT_IN, ASK],
    ["no proxy", "features.network_proxy = false", RESCUE],
  ])("with %s, a job is confined anyway", async ([, policy, command], { lab }) => {
    const out = { shell: `touch ${lab.home}/out`, escalate: true };
    lab.model.script = steps({ shell: "cat cart.js" }, { shell: reach(lab) }, out, DONE);
    expect(await underPolicy(lab, policy, command)).toMatchObject({ state: "completed" });
    expect(heard(lab)).toMatch(/reduce.*CUT_OFF/s);
    expect(exists(lab, "out", lab.home)).toBe(false);
  });

  test.for([
    ["allowed_approvals_reviewers", `${AUTO_REVIEW}allowed_approval_policies = ["on-request"]`, ASK],
    ["allowed_permission_profiles", ONLY_BUILT_IN, RESCUE],
    ["allowed_sandbox_modes", 'allowed_sandbox_modes = ["read-only"]', RESCUE],
  ])("a job that %s rules out is refused, and setup finds the same", async ([key, policy, command], { lab }) => {
    const { error } = await underPolicy(lab, policy, command);
    expect([error, lab.model.requests]).toEqual([{ kind: "sandbox", message: expect.stringContaining(key) }, []]);
    expect(await problems(lab, policy)).toMatchObject([{ topic: "policy", detail: expect.stringContaining(key) }]);
  });
});
