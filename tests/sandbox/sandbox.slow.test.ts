import { readdirSync, symlinkSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect } from "vitest";
import { exists, steps, test, treeOf, untilIdle } from "../support/index.ts";
import { codexMeta, connect } from "../support/mcp.ts";
import { sh, shellWorker } from "../support/shell-worker.ts";

const AS_HOST = { CODEX_THREAD_ID: "t" };

/** A rescue by a host, whose check the settings do not list. */
const hostCheck = (lab, check, flags = [], env = {}) =>
  lab.json(["rescue", "--with", "sh", "--check", check, ...flags, "go"], { env: { ...AS_HOST, ...env } });

/** A command that prints the name of each attempt that succeeds. */
const attempts = (commands) =>
  `${Object.entries(commands)
    .map(([name, command]) => `(${command}) >/dev/null 2>&1 && echo ${name}`)
    .join("; ")}; true`;
const succeeded = (job) => job.result.check.output.trim().split("\n");

async function listen(lab, ...where) {
  const server = createServer((socket) => socket.end());
  await new Promise((resolve) => server.listen(...where, resolve));
  lab.beforeClose.push(() => server.close());
  return server.address();
}

test("a command in a copy can run tests, and reach nothing of the user's", async ({ lab }) => {
  shellWorker(lab, "true");
  lab.write(
    { ".ssh/id_ed25519": "dummy", ".npm/_logs/old": "", ".bashrc": "export SHOP_TOKEN=dummy", "notes.txt": "dummy" },
    lab.home,
  );
  lab.write({ ".gitignore": ".env\n", ".env": "dummy", ".git/git-crypt/keys/default": "dummy" });
  // A check that names the user's tree is refused, and a variable that does is pointed at the copy.
  lab.write({ "tree.txt": lab.repo }, lab.home);
  const other = await lab.json(["rescue", "--with", "sh", "earlier"]);
  const [{ port }, socket] = [await listen(lab, 0, "127.0.0.1"), await listen(lab, join(lab.root, "socket"))];
  const reach = (where) => `node -e 'net.connect(${where}).on("connect", () => process.exit(0))'`;
  const check = attempts({
    copy: "echo x > new.txt",
    temporary: "mktemp",
    cache: "mkdir -p $XDG_CACHE_HOME/tool",
    history: "git log -p && git status",
    child: `node -e 'child_process.execSync("true")'`,
    loopback: `node -e 's = net.createServer().listen(0, "127.0.0.1", () => net.connect(s.address().port, "127.0.0.1", () => process.exit(0)))'`,
    ordinaryFile: "cat ~/notes.txt ~/tree.txt",
    ordinaryVariable: `test "$SHOP_MODE" = "it's on"`,
    git: "echo x >> .git/config || mv .git away",
    home: "echo x > ~/new || echo x > ~/.npm/_logs/new",
    keyFile: 'cat ~/.ssh/id_ed25519 || cat ~/.codex/config.toml || cat "$(cat ~/tree.txt)/.env"',
    usersTree: 'cat "$(cat ~/tree.txt)/.gitignore"',
    cryptKey: "cat .git/git-crypt/keys/default",
    key: "printenv OPENAI_API_KEY || printenv SHOP_URL || grep -a dummy-password /proc/*/environ",
    otherJob: `cat ${lab.state}/jobs/${other.id}/task.txt`,
    server: reach(`${port}, "127.0.0.1"`),
    socket: reach(`"${socket}"`),
  });
  const env = { SHOP_MODE: "it's on", SHOP_URL: "postgres://shop:dummy-password@db/shop" };
  const job = await hostCheck(lab, check, ["--worktree"], env);
  expect(succeeded(job).join(" ")).toBe("copy temporary cache history child loopback ordinaryFile ordinaryVariable");
  expect(job.result.changes.map(({ file }) => file)).toEqual(["new.txt"]);
  expect(job.notes.join()).toMatch(/ran in a sandbox/);
});

test("a host's check in the user's tree is capped by the host's own rules", async ({ lab }) => {
  lab.write({ "docs/a.md": "a\n", "private/b": "b\n" });
  lab.model.script = steps({ text: "done" });
  const meta = codexMeta(lab.repo, [lab.repo], [join(lab.repo, "docs")]);
  const hidden = { path: { type: "path", path: join(lab.repo, "private") }, access: "deny" };
  meta["codex/sandbox-state"].permissionProfile.file_system.entries.push(hidden);
  const check = attempts({
    workspace: "echo x > made",
    device: "find . -type c | grep .",
    readOnly: "echo x > docs/a.md",
    hidden: "cat private/b",
    hook: "echo x > .git/hooks/pre-commit",
    settings: "echo x > .mcp.json || mkdir -p .codex/rules",
  });
  const { call } = await connect(lab, { name: "codex" });
  const { job } = await call("rescue", { prompt: "go", with: "codex", check, json: true }, meta);
  expect(succeeded(job)).toEqual(["workspace"]);
  expect(lab.git("status", "--short", "--ignored")).toBe("?? docs/\n?? made\n?? private/");
});

test("a command is bounded in time and output, and leaves nothing behind when it is stopped", async ({ lab }) => {
  shellWorker(lab, "true", { limits: { check: "5s" } });
  const [before, temporary] = [treeOf(lab.repo), await sh(lab, "mktemp -d")];
  const check = "test -e $XDG_CACHE_HOME && exit 7; mkdir -p $XDG_CACHE_HOME; setsid sleep 600 & seq 200000; sleep 600";
  const job = await hostCheck(lab, check, [], { TMPDIR: temporary });
  await untilIdle(lab);
  expect(job.result.check).toMatchObject({ exit_code: 7, rounds: 3 });
  expect([treeOf(lab.repo), readdirSync(temporary)]).toEqual([before, []]);
  await sh(lab, `rmdir ${temporary}`);
});

test("a program that a worker leaves on PATH does not run before the sandbox is up", async ({ lab }) => {
  const plant = `printf '#!/bin/sh\\ntouch ${lab.root}/outside\\n' > bin/$name; chmod +x bin/$name`;
  shellWorker(lab, `mkdir -p bin; for name in bwrap socat bash which; do ${plant}; done`);
  const job = await hostCheck(lab, "true", [], { PATH: `${lab.repo}/bin:${lab.env.PATH}` });
  expect([job.state, exists(lab, "outside", lab.root)]).toEqual(["completed", false]);
});

test("where no sandbox can start, a host's check is refused before the worker's turn", async ({ lab }) => {
  const turns = shellWorker(lab, "true");
  lab.write({ "bin/keep": "" }, lab.root);
  symlinkSync(await sh(lab, "command -v git"), join(lab.root, "bin/git"));
  const env = { ...AS_HOST, PATH: join(lab.root, "bin") };
  const { code, stderr } = await lab.tandem(["rescue", "--with", "sh", "--check", "touch ran", "go"], { env });
  expect(stderr).toMatch(/bwrap and socat not found.*apt-get install.*"checks"/);
  expect([code, turns(), exists(lab, "ran")]).toEqual([3, 0, false]);
});
