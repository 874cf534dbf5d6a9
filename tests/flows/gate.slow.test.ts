import { join } from "node:path";
import { expect } from "vitest";
import { BUGGY_CART, ENTRY, exists, FINDING, test, until } from "../support/index.ts";
import { ADD_SUBMODULE } from "../support/script-rescue.ts";
import { sh } from "../support/shell-worker.ts";

const BRANCHES = `seq 20 > list.js; git add -A; git commit -qm list; git switch -qc theirs
  sed -i '1s/$/ THEIRS/' list.js; echo THEIRS > theirs.js; git add -A; git commit -qm theirs
  git switch -qc mine main; sed -i '10s/$/ EARLIER/' list.js; git commit -qam earlier`;

/** Turns the gate on, with a reviewer that keeps its prompts. Returns a function that sends a hook. */
async function gated(lab, setUp, findings = []) {
  await sh(lab, setUp);
  lab.write({ answer: JSON.stringify({ summary: "Read.", findings }) }, lab.root);
  const reviewer = { type: "command", command: ["sh", "-c", `cd ${lab.root}; cat >> prompts; cat answer`] };
  lab.settings({ default_worker: "reviewer", workers: { reviewer }, gate: { verify: false } });
  await lab.tandem(["setup", "--enable-review-gate"], { env: { PATH: "/usr/bin:/bin" } });
  return async (hook_event_name, cwd = lab.repo) => {
    const input = JSON.stringify({ hook_event_name, session_id: "s1", cwd });
    const { stdout } = await lab.tandem(["hook", "--host", "claude"], { input });
    return stdout ? JSON.parse(stdout) : undefined;
  };
}

/** Those of the words that were on a line which a reviewer was shown as added or removed. */
function reviewed(lab) {
  const lines = lab.read("prompts", lab.root).split("\n");
  const changed = lines.filter((line) => /^[\s\d|]*[+-]/.test(line));
  return ["EARLIER", "THEIRS", "OWN", "SECOND"].filter((word) => changed.some((line) => line.includes(word)));
}

test("a turn that only switches, pulls or rebases starts no worker", async ({ lab }) => {
  const hook = await gated(lab, `${BRANCHES}; sed -i '15s/$/ DIRTY/' list.js`);
  for (const turn of [
    "git rebase -q --autostash theirs",
    "git stash -q; git switch -q main",
    "git pull -q --ff-only . theirs",
    "git reset -q --hard HEAD~",
  ]) {
    await hook("UserPromptSubmit");
    await sh(lab, turn);
    expect([turn, await hook("Stop"), exists(lab, "prompts", lab.root)]).toEqual([turn, undefined, false]);
  }
});

test.for([
  "echo OWN >> list.js; git commit -qam own; git rebase -q theirs",
  "git merge -q --no-edit theirs; echo OWN >> list.js",
])("only the turn's own lines are reviewed after: %s", async (turn, { lab }) => {
  const hook = await gated(lab, BRANCHES);
  await hook("UserPromptSubmit");
  await sh(lab, turn);
  expect([await hook("Stop"), reviewed(lab)]).toEqual([undefined, ["OWN"]]);
});

test.for([
  ["a new worktree", "true", "git worktree add -q ../side theirs"],
  ["one with earlier edits", "git worktree add -q ../side theirs; echo EARLIER > ../side/old.js", "true"],
])("the gate follows a turn into %s, and keeps what it did before", async ([, setUp, move], { lab }) => {
  const hook = await gated(lab, `${BRANCHES}; ${setUp}`);
  await hook("UserPromptSubmit");
  await sh(lab, `echo SECOND > here.js; ${move}; cd ../side; echo OWN > new.js; git add new.js; git commit -qm own`);
  expect([await hook("Stop", join(lab.root, "side")), reviewed(lab)]).toEqual([undefined, ["OWN", "SECOND"]]);
});

const COMMIT_OWN = "echo OWN >> list.js; git commit -qam own";
const COMMIT_SECOND = "echo SECOND > second.js; git add second.js; git commit -qm second";

test.for([
  [`${COMMIT_OWN}; git switch -q main`, ["OWN"], 1],
  [`${COMMIT_OWN}; git rebase -q theirs; git switch -q main`, ["OWN"], 1],
  [
    `${COMMIT_OWN}; git switch -q main; git switch -q mine; ${COMMIT_SECOND}; git switch -q theirs`,
    ["OWN", "SECOND"],
    1,
  ],
  [`${COMMIT_OWN}; git switch -q theirs; ${COMMIT_SECOND}; git switch -q main`, ["OWN", "SECOND"], 2],
  [`${COMMIT_OWN}; git switch -q main; echo SECOND > second.js`, ["OWN", "SECOND"], 2],
  [`git switch -qc side; ${COMMIT_OWN}; git switch -q mine`, ["OWN"], 1],
  [`git switch -qc side; ${COMMIT_OWN}; git switch -q mine; git merge -q side`, ["OWN"], 1],
  [`git switch -qc side; ${COMMIT_OWN}; git switch -q mine; git merge -q --squash side`, ["OWN"], 1],
  [`git switch -qc side; ${COMMIT_OWN}; git switch -q mine; git branch -qD side`, [], 0],
])("work on a branch that the turn leaves is reviewed once: %s", async ([turn, words, reviews], { lab }) => {
  const hook = await gated(lab, `${BRANCHES}; echo EARLIER > untracked.js; touch ../prompts`);
  await hook("UserPromptSubmit");
  await sh(lab, turn);
  expect([await hook("Stop"), reviewed(lab), (await lab.json(["status"])).jobs.length]).toEqual([
    undefined,
    words,
    reviews,
  ]);
});

test("a block names the branch that was left, and a fix there is reviewed again", async ({ lab }) => {
  const hook = await gated(lab, "true", [FINDING]);
  await hook("UserPromptSubmit");
  lab.write({ "cart.js": BUGGY_CART });
  await sh(lab, "git switch -qc side; git commit -qam own; git switch -q main");
  expect((await hook("Stop")).reason).toMatch(/1 finding .* on the branch side .*block 1 /);
  await sh(lab, `git switch -q side; ${COMMIT_SECOND}; git switch -q main`);
  expect((await hook("Stop")).reason).toContain("block 2 ");
  expect((await hook("Stop")).systemMessage).toContain("1 open finding");
});

test("an edit in a submodule is reviewed without the one before it", async ({ lab }) => {
  const hook = await gated(lab, `${ADD_SUBMODULE}; echo EARLIER >> lib/l.js`);
  await hook("UserPromptSubmit");
  await sh(lab, "echo OWN >> lib/deep/d.js");
  expect([await hook("Stop"), reviewed(lab)]).toEqual([undefined, ["OWN"]]);
});

test("a block that is answered without a change gets no second review", async ({ lab }) => {
  const hook = await gated(lab, "true", [FINDING]);
  await hook("UserPromptSubmit");
  lab.write({ "cart.js": BUGGY_CART });
  expect(await hook("Stop")).toMatchObject({ decision: "block" });
  expect(await hook("Stop")).toEqual({ systemMessage: expect.stringMatching(/1 open finding.*cart\.js:5 +Mean of/s) });
  expect([await hook("Stop"), (await lab.json(["status"])).jobs.length]).toEqual([undefined, 1]);
});

test.for(["git merge -q theirs || true", "git rebase -q theirs || true"])(
  "what a turn does about a conflict is reviewed: %s",
  async (begin, { lab }) => {
    const hook = await gated(lab, `${BRANCHES}; sed -i '1s/$/ MINE/' list.js; git commit -qam mine`);
    await hook("UserPromptSubmit");
    const end = begin.includes("merge") ? "git commit -q --no-edit" : "GIT_EDITOR=true git rebase --continue";
    await sh(lab, `${begin}; seq 20 > list.js; echo OWN > own.js; git add -A; ${end}`);
    await hook("Stop");
    expect([reviewed(lab).includes("OWN"), lab.read("prompts", lab.root).includes('"theirs.js"')]).toEqual([
      true,
      false,
    ]);
  },
);

test("a turn whose review is interrupted is reviewed with the next", async ({ lab }) => {
  const hook = await gated(lab, "mkfifo ../held");
  await hook("UserPromptSubmit");
  await sh(lab, "echo OWN > own.js; mv ../answer ../later; mv ../held ../answer");
  const input = JSON.stringify({ hook_event_name: "Stop", session_id: "s1", cwd: lab.repo });
  const stop = lab.start([process.execPath, ENTRY, "hook", "--host", "claude"], { input });
  await until(() => exists(lab, "prompts", lab.root));
  stop.kill("SIGTERM");
  expect((await stop.ran).stdout).toContain("cancelled");
  await sh(lab, "rm ../prompts; mv ../later ../answer");
  await hook("UserPromptSubmit");
  await hook("Stop");
  expect(reviewed(lab)).toEqual(["OWN"]);
});
