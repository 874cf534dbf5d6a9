import { expect } from "vitest";
import { FINDING, FIX, review, steps, treeOf } from "../support/index.ts";
import { codexMeta, connect } from "../support/mcp.ts";
import { test } from "./support.ts";

test("a read-only host has a pull request reviewed and proved by a real worker, and posts the proof", async ({
  lab,
  github,
}) => {
  const answer = { reproduced: true, reason: "It is NaN.", command: "node mean.test.js", test_files: ["mean.test.js"] };
  const prover = steps({ shell: `cp check.js mean.test.js; ${FIX}` }, { json: answer });
  lab.model.script = (request) => (request.text.includes("test_files") ? prover(request) : review(FINDING));
  const usersOwn = () => [treeOf(lab.repo), lab.git("show-ref", "--head"), lab.read(".git/index")];
  const before = usersOwn();
  const { call } = await connect(lab, { name: "codex" });
  const meta = codexMeta(lab.repo);

  expect((await call("review", { with: "claude", pr: "7" }, meta)).text).toMatch(/post/);
  await call("prove", { with: "claude" }, meta);
  expect(github.reviews).toEqual([]);
  expect((await call("post", {}, meta)).text).toContain("1 inline comment");
  expect(github.comments[0].body).toMatch(
    /Proved.*\$ node mean\.test\.js.*NaN == 0.*\+\+\+ b\/mean\.test\.js.*items\.length && total/s,
  );
  expect(usersOwn()).toEqual(before);
});
