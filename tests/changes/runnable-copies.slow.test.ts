import { symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { ROOT, test, treeOf, utf16 } from "../support/index.ts";
import { sh, shellWorker } from "../support/shell-worker.ts";

const inCopy = (lab, check, env = {}) =>
  lab.json(["rescue", "--with", "sh", "--worktree", "--check", check, "go"], { env });

/** The project's tests pass in a copy, fail there once the worker has broken its code, and leave the user's files alone. */
async function expectOwnCode(lab, checks, file, env = {}) {
  await sh(lab, checks.join("\n"), { env });
  lab.commit();
  const before = treeOf(lab.repo);
  shellWorker(lab, `echo 'not code (' > ${file}`);
  const sound = [`cp ${file} .broken`, `git checkout -q ${file}`, ...checks];
  const broken = [`mv .broken ${file}`, ...checks.map((check) => `! ${check}`)];
  const job = await inCopy(lab, [...sound, ...broken].join(" && "), env);
  expect(job.result.check, job.result.check.output).toMatchObject({ exit_code: 0, rounds: 1 });
  expect([job.result.changes.map((change) => change.file), notesOnCopy(job)]).toEqual([[file], []]);
  expect(treeOf(lab.repo)).toEqual(before);
}

const notesOnCopy = ({ notes }) => notes.filter((note) => note.includes("private copy"));
const json = JSON.stringify;
const workspace = (dependency) => ({
  ".gitignore": "node_modules/\n",
  "packages/sum/package.json": json({ name: "sum", version: "1.0.0", bin: { sum: "cli.js" } }),
  "packages/sum/index.js": "module.exports = (a, b) => a + b;\n",
  "packages/sum/cli.js": '#!/usr/bin/env node\nrequire("node:assert").equal(require("./index.js")(1, 2), 3);\n',
  "packages/app/package.json": json({
    name: "app",
    scripts: { test: `sum && node -e "require('sum'); require('left')"` },
    dependencies: { sum: dependency, left: "file:../../left-1.0.0.tgz" },
  }),
});

async function packLeft(lab) {
  lab.write({ "left/package.json": json({ name: "left", version: "1.0.0" }), "left/index.js": "" }, lab.root);
  await sh(lab, "npm pack ../left");
}

test("an npm workspace runs the copy's own packages", async ({ lab }) => {
  lab.write({ ...workspace("1.0.0"), "package.json": json({ workspaces: ["packages/*"] }) });
  await packLeft(lab);
  await sh(lab, "npm install --offline --no-audit");
  await expectOwnCode(lab, ["npm test -w app"], "packages/sum/index.js");
});

test("a pnpm workspace does too, and an edit to a package reaches neither the user's nor the store", async ({
  lab,
}) => {
  lab.write({ ...workspace("workspace:*"), "package.json": "{}", "pnpm-workspace.yaml": "packages: [packages/*]\n" });
  await packLeft(lab);
  const env = { PATH: `${lab.env.PATH}:${ROOT}/node_modules/.bin` };
  await sh(lab, "pnpm install --offline", { env });
  await expectOwnCode(lab, ["pnpm --filter app test"], "packages/sum/index.js", env);

  shellWorker(lab, "echo changed >> packages/app/node_modules/left/index.js");
  // A check that names the user's tree is refused, and a variable that does is pointed at the copy.
  lab.write({ "tree.txt": lab.repo }, lab.home);
  const job = await inCopy(lab, "! grep -rlFf ~/tree.txt node_modules packages && pnpm install --offline", env);
  expect([job.result.check.output, lab.read("packages/app/node_modules/left/index.js")]).toEqual([
    expect.stringMatching(/Already up to date/),
    "",
  ]);
});

const PYTHON = {
  ".gitignore": "*.egg-info/\n__pycache__/\n.pytest_cache/\n",
  "tests/test_shop.py": "import shop\ndef test_total():\n    assert shop.total([1, 2]) == 3\n",
};
const SHOP = "def total(prices):\n    return sum(prices)\ndef main():\n    pass\n";
const pyproject = (packages) =>
  `[build-system]\nrequires = ["setuptools"]\nbuild-backend = "setuptools.build_meta"\n[project]\nname = "shop"\nversion = "1"\nscripts = { shop = "shop:main" }\n[tool.setuptools]\n${packages}\n`;
const LAYOUTS = {
  "a .pth file": ["src/shop/__init__.py", 'package-dir = { "" = "src" }'],
  "an import hook": ["code/__init__.py", 'packages = ["shop"]\npackage-dir = { shop = "code" }'],
};
const INSTALL = "-m pip install --quiet --no-index --no-build-isolation --editable .";

test.for([
  ["in the tree", "a .pth file", ".venv"],
  ["in the tree", "an import hook", ".venv"],
  ["outside the tree", "an import hook", "../venv"],
])("a virtual environment %s, with %s, runs the copy's own code", async ([, layout, place], { lab }) => {
  const [file, packages] = LAYOUTS[layout];
  const venv = join(lab.repo, place);
  lab.write({ ...PYTHON, [file]: SHOP, "pyproject.toml": pyproject(packages) });
  // Newer versions of Python write this .gitignore themselves.
  await sh(lab, `python3 -m venv --without-pip --system-site-packages ${venv}; echo '*' > ${venv}/.gitignore`);
  await sh(lab, `${venv}/bin/python ${INSTALL}`);
  const env = { VIRTUAL_ENV: venv, PATH: `${venv}/bin:${lab.env.PATH}`, TANDEM_HOME: join(lab.root, "my state") };
  const checks = ["shop", "python -I -m pytest -q tests", '(. "$VIRTUAL_ENV/bin/activate"; shop)'];
  await expectOwnCode(lab, checks, file, env);
});

test.for(Object.keys(LAYOUTS))("so does an install in the user's own Python, with %s", async (layout, { lab }) => {
  const [file, packages] = LAYOUTS[layout];
  lab.write({ ...PYTHON, [file]: SHOP, "pyproject.toml": pyproject(packages) });
  await sh(lab, `PIP_BREAK_SYSTEM_PACKAGES=1 python3 ${INSTALL} --user`);
  await expectOwnCode(lab, ["python3 -P -m pytest -q tests"], file);
});

test("of what is ignored, a copy has build output and what .worktreeinclude names, and says what it lacks", async ({
  lab,
}) => {
  lab.write({
    ".gitignore": ".env*\ndist/\ndata/\nfixtures/\ntrees/\nversion.py\nnode_modules\n",
    ".worktreeinclude": utf16(".env.test\r\nfixtures/\r\n"),
    ".env": "KEY=1\n",
    ".env.test": `DATABASE=${lab.repo}/test.db\nOTHER=${lab.repo}-2\n`,
    "dist/app.js": "built\n",
    "new/code.py": "",
    "new/version.py": "1\n",
    "data/big": "",
    "fixtures/big": "",
  });
  for (const name of ["data/big", "fixtures/big"]) truncateSync(join(lab.repo, name), 30e6);
  lab.write({ "shared/node_modules/a/index.js": "theirs\n" }, lab.root);
  symlinkSync(join(lab.root, "shared/node_modules"), join(lab.repo, "node_modules"));
  symlinkSync(join(lab.repo, "cart.js"), join(lab.repo, "absolute"));
  symlinkSync("../shared", join(lab.repo, "beside"));
  lab.git("worktree", "add", "--quiet", "trees/other");
  shellWorker(lab, "echo mine > node_modules/a/index.js; echo '// mine' >> absolute");
  const check = `ls -d .env* dist/* new/version.py data fixtures/* trees beside/* 2>/dev/null; sed "s#$PWD#COPY#" .env.test`;
  const { result, notes } = await inCopy(lab, check);
  expect(result.check.output.trim().split("\n")).toEqual([
    ...[".env.test", "beside/node_modules", "dist/app.js", "fixtures/big", "new/version.py"],
    ...["DATABASE=COPY/test.db", `OTHER=${lab.repo}-2`],
  ]);
  expect(notesOnCopy({ notes })).toEqual([
    expect.stringMatching(/lacks \.env, data, trees\/other\. .*\.worktreeinclude/),
  ]);
  expect(result.changes.map(({ file }) => file)).toEqual(["cart.js"]);
  expect([lab.read("node_modules/a/index.js"), lab.git("diff")]).toEqual(["theirs\n", ""]);
});

test("a check that cannot test the copy is refused before the worker's turn", async ({ lab }) => {
  lab.write({ ".gitignore": ".env\n", ".env": "KEY=1\n" });
  const turns = shellWorker(lab, "true");
  for (const [check, reason] of [
    [`true && cd "${lab.repo}" && npm test`, /would test your files/],
    [`CI=1 ${lab.repo}/run-tests`, /would test your files/],
    [`npm test --prefix=${lab.repo}`, /would test your files/],
    [". ./.env && npm test", /needs \.\/\.env.*\.worktreeinclude/],
  ]) {
    const { code, stderr } = await lab.tandem(["rescue", "--with", "sh", "--worktree", "--check", check, "go"]);
    expect([code, stderr]).toEqual([3, expect.stringMatching(reason)]);
  }
  expect(turns()).toBe(0);
});
