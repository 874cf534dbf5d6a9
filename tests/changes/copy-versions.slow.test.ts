import { statSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, vi } from "vitest";
import { makeCopy } from "../../src/changes/copies/private-copy.ts";
import { findRepository } from "../../src/git/repository.ts";
import { exists, test } from "../support/index.ts";
import { sh } from "../support/shell-worker.ts";

afterEach(() => vi.unstubAllEnvs());

async function copyOf(lab, options = {}, source = undefined, name = "copy") {
  for (const variable of ["HOME", "PATH", "GIT_CONFIG_NOSYSTEM"]) vi.stubEnv(variable, lab.env[variable]);
  const copy = await makeCopy(source ?? (await findRepository(lab.repo)), join(lab.root, name), options);
  const { root } = copy.repository;
  return { ...copy, root, status: lab.git("-C", root, "status", "--short") };
}

const version = (lab, head, tree = lab.git("rev-parse", `${head}^{tree}`)) => ({
  version: { tree, head, objects: join(lab.repo, ".git/objects") },
});

const ADD_SUBMODULE = `git init -q ../lib; cd ../lib; echo one > l.js; git add .; git commit -qm one; cd ../shop
  git -c protocol.file.allow=always submodule add -q ../lib lib`;

test("a copy of another version has its files, and the user's packages and untracked binaries", async ({ lab }) => {
  lab.write({ ".gitignore": "node_modules/\n", "gone.js": "old\n", "same.js": "same\n" });
  await sh(lab, `touch -d 2020-01-01 same.js; ${ADD_SUBMODULE}`);
  const old = lab.commit();
  await sh(lab, "git rm -q gone.js; echo new > new.js; echo two > lib/l.js; git -C lib commit -qam two");
  lab.commit();
  lab.write({
    "cart.js": "edited\n",
    "draft.js": "",
    "logo.png": Buffer.from("89504e470d0a1a0a0000000d49484452", "hex"),
    "node_modules/a.js": "",
  });

  const { root, status, guarded } = await copyOf(lab, version(lab, old));
  const present = ["gone.js", "new.js", "draft.js", "node_modules/a.js"].filter((name) => exists(lab, name, root));
  expect([present, status, lab.read("lib/l.js", root)]).toEqual([
    ["gone.js", "node_modules/a.js"],
    "?? logo.png",
    "one\n",
  ]);
  expect([lab.git("-C", root, "rev-parse", "HEAD"), statSync(join(root, "same.js")).mtime.getFullYear()]).toEqual([
    old,
    2020,
  ]);
  expect(guarded).toEqual([join(root, ".git"), join(root, "lib/.git")]);
});

test("a version may hold a changed submodule as a folder, and a copy may be copied", async ({ lab }) => {
  await sh(lab, ADD_SUBMODULE);
  const head = lab.commit();
  const tree = await sh(
    lab,
    `export GIT_INDEX_FILE=../index; git read-tree HEAD; git update-index --force-remove lib
     git update-index --add --cacheinfo 100644,$(echo reviewed | git hash-object -w --stdin),lib/m.js; git write-tree`,
  );
  vi.stubEnv("SHOP_CONFIG", join(lab.repo, "cart.js"));
  const first = await copyOf(lab, version(lab, head, tree));
  const { root, env } = await copyOf(lab, {}, first.repository, "second");
  expect([lab.git("-C", join(root, "lib"), "status", "--short"), lab.read("lib/m.js", root), env]).toEqual([
    "D l.js\n?? m.js",
    "reviewed\n",
    { SHOP_CONFIG: join(root, "cart.js") },
  ]);
});

test("a copy keeps the user's filters and sparse checkout", async ({ lab }) => {
  for (const way of ["clean", "smudge"]) lab.git("config", `filter.crypt.${way}`, 'tr "a-z" "n-za-m"');
  lab.write({ ".gitattributes": "*.txt filter=crypt\n", "in/a.txt": "plain\n", "out/b.js": "" });
  const old = lab.commit();
  lab.write({ "in/a.txt": "later\n" });
  lab.commit();
  lab.git("sparse-checkout", "set", "--sparse-index", "in");
  for (const [name, options] of Object.entries({ later: {}, plain: version(lab, old) })) {
    const { root, status } = await copyOf(lab, options, undefined, name);
    expect([status, lab.read("in/a.txt", root), exists(lab, "out", root)]).toEqual(["", `${name}\n`, false]);
  }
});

test("a partial clone gives a copy of a version that it has not fetched yet", async ({ lab }) => {
  const [old, text] = [lab.git("rev-parse", "HEAD"), lab.read("cart.js")];
  lab.write({ "cart.js": "later\n" });
  lab.commit();
  await sh(
    lab,
    `git config uploadpack.allowFilter true; git clone -q --filter=blob:none file://${lab.repo} ../partial`,
  );
  const source = await findRepository(join(lab.root, "partial"));
  const wanted = { ...version(lab, old).version, objects: join(source.commonDir, "objects") };
  expect(lab.read("cart.js", (await copyOf(lab, { version: wanted }, source)).root)).toBe(text);
});
