import { expect } from "vitest";
import { exists, test } from "../support/index.ts";
import { rescueBy } from "../support/script-rescue.ts";
import { sh } from "../support/shell-worker.ts";

const LARGE = (folder) => `mkdir -p ${folder}; head -c 3000000 /dev/zero > ${folder}/big`;
const said = async (lab, ...args) => Object.values(await lab.tandem(args)).join(" ");

test("an environment that git does not ignore still runs the copy's code", async ({ lab }) => {
  await sh(
    lab,
    "mkdir src; echo x=1 > src/m.py; python3 -m venv --without-pip venv; echo $PWD/src > $(echo venv/lib/*/site-packages)/m.pth",
  );
  const check = ["--worktree", "--check", "venv/bin/python -c 'import m'"];
  expect((await rescueBy(lab, "echo this is not python at all > src/m.py", ...check)).error.kind).toBe("check_failed");
  expect((await rescueBy(lab, "echo x=2 > src/m.py", ...check)).state).toBe("completed");
});

test("a copy does not write through linked packages, and names what it could not keep", async ({ lab }) => {
  await sh(
    lab,
    "printf 'node_modules/\\ngen/\\n' > .gitignore; mkdir -p ../packages gen; echo ok | tee ../packages/p.js > gen/g.js; ln -s ../packages node_modules",
  );
  const { result } = await rescueBy(
    lab,
    "grep ok node_modules/p.js; echo broken | tee node_modules/p.js > gen/g.js",
    "--worktree",
  );
  expect([lab.read("node_modules/p.js"), result.unwatched]).toEqual(["ok\n", expect.arrayContaining(["gen/"])]);
  expect((await rescueBy(lab, "true", "--worktree", "--check", `node ${lab.repo}/check.js`)).error.message).toContain(
    "relative path",
  );
});

test("undo keeps an ignored file that was moved onto a watched one, and a file that a commit only untracked", async ({
  lab,
}) => {
  await sh(
    lab,
    `echo data/ > .gitignore; echo sample > db.csv; git add -A; git commit -qm data; ${LARGE("data")}; echo PRECIOUS > data/real.csv`,
  );
  const untrack = "env -u GIT_REFLOG_ACTION sh -c 'git rm -q --cached cart.js; git commit -qm untrack'";
  const cart = lab.read("cart.js");
  const { id } = await rescueBy(lab, `mv data/real.csv db.csv; echo more >> cart.js; ${untrack}`);
  expect(await said(lab, "undo")).toContain(`db.csv.${id}`);
  expect(["db.csv", `db.csv.${id}`, "cart.js"].map((file) => lab.read(file))).toEqual(["sample\n", "PRECIOUS\n", cart]);
});

test("a job that only moved an ignored folder is the one to undo, and a move that cannot go back is named", async ({
  lab,
}) => {
  await sh(lab, `echo 'data*/' > .gitignore; ${LARGE("data")}`);
  await rescueBy(lab, "echo good > good.js");
  await rescueBy(lab, "mv data data2");
  expect(await said(lab, "undo")).toMatch(/Restored 1 file.*- data/s);
  expect(["good.js", "data/big"].map((file) => exists(lab, file))).toEqual([true, true]);
  await rescueBy(lab, "mv data data2; echo x > x.js");
  await sh(lab, "mkdir data");
  expect(await said(lab, "undo")).toMatch(/not restored:.*data2/);
});

test("discard keeps what --force replaced and what another job builds on, and apply names what it leaves", async ({
  lab,
}) => {
  await sh(lab, "echo .env > .gitignore; echo A=1 > .env");
  const { id } = await rescueBy(lab, "echo A=2 > .env; echo worker > cart.js");
  lab.write({ "cart.js": "MINE\n" });
  await lab.tandem(["undo", "--force"]);
  lab.write({ ".env": "A=3\n" });
  expect(await said(lab, "apply", id)).toMatch(/Not applied.*\.env/);
  expect(await said(lab, "discard", id)).toContain("replaced");
  expect(await sh(lab, `grep -rl MINE ${lab.state}/replaced`)).toContain("cart.js");

  const first = await rescueBy(lab, "echo A > a.txt", "--worktree");
  await lab.tandem(["apply", (await rescueBy(lab, "echo B > b.txt", "--from", first.id)).id]);
  expect(await said(lab, "discard", first.id)).toContain("builds on");
});
