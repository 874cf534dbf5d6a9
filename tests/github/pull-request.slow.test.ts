import { mkdirSync, symlinkSync } from "node:fs";
import { expect } from "vitest";
import { PULL_URL } from "../../scripts/lab/github.ts";
import { findPrograms } from "../../src/system/processes/programs.ts";
import { FINDING, steps, treeOf, untilIdle } from "../support/index.ts";
import { reviewPull, test } from "./support.ts";

test("a fork's pull request is reviewed from where it parted, and only objects are added", async ({ lab, github }) => {
  github.push("refs/heads/main", { "later.js": "export const later = 1;\n" });
  github.git("tag", "v1", "main");
  lab.git("config", "fetch.writeCommitGraph", "true");
  lab.write({ "staged.js": "mine\n", "cart.js": "// my own work\n" });
  lab.git("add", "staged.js");
  const before = treeOf(lab.repo, ["objects"]);

  const { result } = await reviewPull(lab);
  const head = github.git("rev-parse", "refs/pull/7/head");
  expect(result).toMatchObject({
    commit: head,
    pull_request: { url: PULL_URL, number: 7, head },
    coverage: [{ file: "cart.js", status: "reviewed" }],
    findings: [{ title: FINDING.title, grounding: "exact" }],
  });
  expect(lab.read("prompt", lab.root)).toMatch(/Add the mean price[\s\S]+For the checkout page/);
  expect(treeOf(lab.repo, ["objects"])).toEqual(before);
});

test.for(["codex", "claude"])(
  "%s reads it in a sandbox that leaves nothing behind",
  async (worker, { lab, github }) => {
    const before = treeOf(lab.repo, ["objects"]);
    const head = github.git("rev-parse", "refs/pull/7/head");
    lab.model.script = steps(
      { shell: `git show ${head}:cart.js | tr a-z A-Z` },
      { json: { summary: "", findings: [] } },
    );
    expect((await lab.json(["review", "--pr", "7", "--with", worker])).result.verdict).toBe("clean");
    await untilIdle(lab);
    expect(lab.model.requests.at(-1).text).toContain("ITEMS.LENGTH");
    expect(treeOf(lab.repo, ["objects"])).toEqual(before);
  },
);

test("a URL works in a clone that has no remote for the pull request's repository", async ({ lab, github }) => {
  lab.git("remote", "remove", "origin");
  expect((await reviewPull(lab)).error.message).toMatch(/give the pull request's URL/);
  expect((await reviewPull(lab, `${PULL_URL}/files#r1`)).result.findings).toHaveLength(1);
  expect(new Set(github.requests)).toEqual(new Set(["GET /repos/acme/shop/pulls/7"]));
});

test("a shallow clone is told how to get the history", async ({ lab, github }) => {
  github.push("refs/heads/main", { "later.js": "1\n" });
  lab.git("clone", "--quiet", "--depth=1", lab.git("remote", "get-url", "origin"), `${lab.root}/shallow`);
  expect((await reviewPull(lab, "7", { cwd: `${lab.root}/shallow` })).error.message).toMatch(/git fetch --unshallow/);
});

test("a reference that is wrong, or on a host that the repository does not use, is refused", async ({
  lab,
  github,
}) => {
  const messageFor = async (pr) => (await reviewPull(lab, pr)).error.message;
  expect(await messageFor("main")).toMatch(/number or URL/);
  expect(await messageFor("http://other.localhost/acme/shop/pull/7")).toMatch(/not the host of any remote/);
  expect(github.requests).toEqual([]);
  expect(await messageFor("8")).toMatch(/no such pull request/);
});

test("a missing gh, a lost login and a rate limit each name their next step", async ({ lab, github }) => {
  const errorWith = async (env) => (await reviewPull(lab, "7", { env })).error;
  mkdirSync(`${lab.root}/bin`);
  for (const name of ["git", "sh"]) symlinkSync(findPrograms(name)[0], `${lab.root}/bin/${name}`);
  expect((await errorWith({ PATH: `${lab.root}/bin` })).message).toMatch(/gh was not found. Install/);
  const signIn = { kind: "auth", message: expect.stringContaining("gh auth login") };
  expect(await errorWith({ GH_TOKEN: "expired" })).toEqual(signIn);
  expect(await errorWith({ GH_TOKEN: undefined, GH_HOST: undefined })).toEqual(signIn);

  const limited = (status, headers) => () => ({ status, headers, body: { message: "API rate limit exceeded" } });
  const inTwoDays = String(Math.round(Date.now() / 1000) + 48.2 * 3600);
  github.intercept = limited(403, { "x-ratelimit-remaining": "0", "x-ratelimit-reset": inTwoDays });
  expect(await errorWith({})).toEqual({ kind: "quota", message: expect.stringContaining("Try again in 2 d") });
  github.intercept = limited(429, { "retry-after": "90" });
  expect((await errorWith({})).message).toMatch(/Try again in 90 s/);
});
