import { join } from "node:path";
import { expect } from "vitest";
import { ENTRY, steps, test, treeOf } from "../support/index.ts";

test("a kill at any write of apply or undo loses nothing, and either command finishes the move", async ({ lab }) => {
  lab.write({ kept: "1\n2\n3\n4\n5\n6\n", gone: "the user's untracked work\n" });
  lab.model.script = steps({ shell: "echo 7 >> kept; rm gone; mkdir new; echo x > new/file" }, { text: "done" });
  const { id } = await lab.json(["rescue", "--worktree", "work"]);
  lab.write({ kept: "0\n1\n2\n3\n4\n5\n6\n" });
  const trees = { undo: treeOf(lab.repo) };
  await lab.tandem(["apply", id]);
  trees.apply = treeOf(lab.repo);

  // Kills the process just before its nth rename, which is how every file and record is written.
  const killer = `const fs = require("fs"), rename = fs.renameSync; let left = process.env.KILL_AT;
    fs.renameSync = (...args) => { if (--left === 0) process.kill(process.pid, "SIGKILL"); rename(...args); };`;
  lab.write({ "killer.cjs": killer }, lab.root);
  for (const [command, opposite] of [
    ["undo", "apply"],
    ["apply", "undo"],
  ]) {
    let kills = 0;
    for (; ; kills++) {
      await lab.tandem([opposite, id]);
      const { code } = await lab.run(["node", "--require", join(lab.root, "killer.cjs"), ENTRY, command, id], {
        env: { KILL_AT: `${kills + 1}` },
      });
      if (code === 0) break;
      const finish = kills % 2 === 0 ? command : opposite;
      expect((await lab.tandem([finish, id])).code).toBe(0);
      expect(treeOf(lab.repo)).toEqual(trees[finish]);
    }
    expect(kills).toBeGreaterThan(3);
  }
});
