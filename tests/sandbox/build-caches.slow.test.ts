import { mkdirSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect } from "vitest";
import { exists, test, treeOf, until, WORKERS } from "../support/index.ts";
import { sh, shellWorker } from "../support/shell-worker.ts";

const json = JSON.stringify;

/** A project in three languages, whose npm and Go dependencies are in the user's caches and nowhere else. */
async function writeProject(lab) {
  lab.write(
    {
      "left/package.json": json({ name: "left", version: "1.0.0" }),
      "left/index.js": "module.exports = 42;\n",
      "example.test/left@v1.0.0/go.mod": "module example.test/left\n",
      "example.test/left@v1.0.0/left.go": "package left\nconst Answer = 42\n",
      "proxy/example.test/left/@v/v1.0.0.mod": "module example.test/left\n",
      "proxy/example.test/left/@v/v1.0.0.info": json({ Version: "v1.0.0" }),
    },
    lab.root,
  );
  lab.write({ ".npmrc": "update-notifier=false\naudit=false\n" }, lab.home);
  lab.write({
    ".gitignore": "node_modules/\n__pycache__/\n.pytest_cache/\n",
    "package.json": json({ scripts: { test: "node --test left.test.cjs" } }),
    "left.test.cjs": 'require("node:test")("left", () => require("node:assert").equal(require("left"), 42));\n',
    "test_sum.py": "def test_sum(tmp_path):\n    assert sum([1, 2]) == 3\n",
    "go.mod": "module shop\ngo 1.19\nrequire example.test/left v1.0.0\n",
    "shop_test.go":
      'package shop\nimport ("testing"; "example.test/left")\nfunc TestLeft(t *testing.T) { if left.Answer != 42 { t.Fail() } }\n',
  });
  await sh(
    lab,
    `npm pack ../left; npm install --offline ./left-1.0.0.tgz; rm -r left-1.0.0.tgz node_modules
     (cd ..; python3 -c 'import glob, zipfile
with zipfile.ZipFile("proxy/example.test/left/@v/v1.0.0.zip", "w") as z: [z.write(f) for f in glob.glob("example.test/*/*")]')
     GOSUMDB=off GOPROXY=file://${lab.root}/proxy GOFLAGS=-modcacherw go mod tidy; rm -r ../proxy`,
  );
  lab.commit();
}

const BUILD = "npm ci --offline && npm test && python3 -m pytest -q test_sum.py && go test . && echo BUILT_$((6*7))";
const cachesOf = (lab) => [".npm", "go", ".cache/go-build"].map((name) => treeOf(join(lab.home, name)));

describe("npm test, pytest and go test run offline, and leave the user's caches alone", () => {
  test.for(WORKERS)("in a rescue by %s", async (worker, { lab }) => {
    await writeProject(lab);
    const before = cachesOf(lab);
    // Codex hands a long command back unfinished, and ends it with the turn.
    lab.model.script = ({ outputs }) =>
      outputs.length === 0
        ? { shell: `(${BUILD}) > build.txt 2>&1; touch built` }
        : until(() => exists(lab, "built")).then(() => ({ text: "done" }));
    await lab.json(["rescue", "--with", worker, "run the tests"]);
    expect(lab.read("build.txt")).toContain("BUILT_42");
    expect(cachesOf(lab)).toEqual(before);
  });

  test("in the sandbox for commands", async ({ lab }) => {
    await writeProject(lab);
    const before = cachesOf(lab);
    shellWorker(lab, "true");
    const args = ["rescue", "--with", "sh", "--worktree", "--check", BUILD, "go"];
    expect((await lab.json(args, { env: { CLAUDECODE: "1" } })).result.check.output).toContain("BUILT_42");
    expect(cachesOf(lab)).toEqual(before);
  });
});

test("Tandem writes nothing through a link that a worker left among the caches", async ({ lab }) => {
  await writeProject(lab);
  shellWorker(lab, "true");
  await lab.json(["rescue", "--with", "sh", "go"]);
  const npm = join(lab.state, "caches", readdirSync(join(lab.state, "caches"))[0], "npm_config_cache");
  rmSync(npm, { recursive: true });
  mkdirSync(join(lab.root, "elsewhere"));
  symlinkSync(join(lab.root, "elsewhere"), npm);
  await lab.json(["rescue", "--with", "sh", "go"]);
  expect(readdirSync(join(lab.root, "elsewhere"))).toEqual([]);
});
