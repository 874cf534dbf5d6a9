import { join, relative } from "node:path";
import { afterEach, expect, vi } from "vitest";
import { gitFoldersOf, pathRights } from "../../src/flows/path-rights.ts";
import { findRepository } from "../../src/git/repository.ts";
import { test } from "../support/index.ts";
import { sh } from "../support/shell-worker.ts";

afterEach(() => vi.unstubAllEnvs());

test("a linked worktree's job is kept from the common git folder, and from every repository inside", async ({
  lab,
}) => {
  await sh(
    lab,
    `git worktree add -q ../linked; cd ../linked; echo third/ > .gitignore
     git -c protocol.file.allow=always submodule add -q ../shop lib
     git init -q untracked; git init -q untracked/inner; git init -q third/party/ignored
     git init -q --separate-git-dir ../apart.git apart`,
  );
  const folders = await gitFoldersOf(await findRepository(join(lab.root, "linked")), true);
  expect(folders.map((path) => relative(lab.root, path)).sort()).toEqual([
    "apart.git",
    "linked/.git",
    "linked/apart/.git",
    "linked/lib/.git",
    "linked/third/party/ignored/.git",
    "linked/untracked/.git",
    "linked/untracked/inner/.git",
    "shop/.git",
    "shop/.git/worktrees/linked/modules/lib",
  ]);
});

test("the host's rules hold outside the workspace and in a copy, from which the user's tree is guarded", ({ lab }) => {
  vi.stubEnv("TANDEM_HOME", lab.state);
  const sandbox = [
    { path: "/", write: false },
    { path: "/shop", write: true },
    { path: "/shop/docs", write: false },
    { path: "/elsewhere", write: false, hidden: true },
    { path: "/shop/private", write: false, hidden: true },
  ];
  const admitted = (kind) => ({
    request: { kind, caller: { sandbox } },
    workspace: "/shop",
    folder: "/shop",
    guarded: ["/shop/.git"],
    access: "write",
  });
  const root = join(lab.root, "copy");
  const copy = { repository: { root }, guarded: [`${root}/.git`], env: { VIRTUAL_ENV: `${root}/.venv` } };
  const [own, copied, proving] = [["rescue"], ["rescue", copy], ["prove", copy]].map(([kind, place]) =>
    pathRights(admitted(kind), place),
  );
  expect(own.guarded).toEqual(["/shop/.git", "/shop/docs", "/elsewhere", "/shop/private"]);
  expect(copied.guarded).toEqual(expect.arrayContaining([...own.guarded, "/shop", `${root}/.git`, `${root}/docs`]));
  expect(copied.hidden).toEqual(["/elsewhere", "/shop/private", `${root}/private`]);
  expect(copied.commandEnv).toMatchObject({ ...copy.env, GOCACHE: join(own.writable[0], "gocache") });
  expect(proving.writable).toEqual([`${root}-caches`]);
});
