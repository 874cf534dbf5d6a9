import { existsSync, mkdirSync, readFileSync, symlinkSync, utimesSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { attempt } from "../system/errors.ts";
import { realPath } from "../system/files/paths.ts";
import { listFolder, makeFolder } from "../system/files/storage.ts";

/** What a build writes, and can make again. */
const WRITTEN = `XDG_CACHE_HOME npm_config_cache npm_config_devdir GOCACHE PIP_CACHE_DIR UV_CACHE_DIR GRADLE_USER_HOME
  CCACHE_DIR SCCACHE_DIR ZIG_GLOBAL_CACHE_DIR COMPOSER_CACHE_DIR CLANG_MODULE_CACHE_PATH`.split(/\s+/);

/** Downloads that would otherwise move with XDG_CACHE_HOME, and be missing. */
const IN_CACHE_HOME = {
  COREPACK_HOME: "node/corepack",
  PLAYWRIGHT_BROWSERS_PATH: "ms-playwright",
  CYPRESS_CACHE_FOLDER: "Cypress",
  POETRY_VIRTUALENVS_PATH: "pypoetry/virtualenvs",
  HF_HUB_CACHE: "huggingface/hub",
  TORCH_HOME: "torch",
  DENO_DIR: "deno",
};

/**
 * The variables that send the caches of the project at `root` to `folder`.
 * What the user has downloaded is still read where it is, so that a build needs no network.
 */
export function buildCaches(folder: string, root: string, user = process.env): Record<string, string> {
  // The date tells pruning that the folder is in use.
  utimesSync(makeFolder(folder), new Date(), new Date());
  const own = (name: string): string => join(folder, name.toLowerCase());
  const inHome = (value: string | undefined, name: string): string => value || join(homedir(), name);
  const env = Object.fromEntries(WRITTEN.map((name) => [name, own(name)]));
  const lend = (from: string, variable: string, names: string[]): void => {
    for (const name of names) link(join(from, name), join(own(variable), name));
  };

  for (const [name, place] of Object.entries(IN_CACHE_HOME)) {
    const path = user[name] || join(inHome(user.XDG_CACHE_HOME, ".cache"), place);
    if (existsSync(path)) env[name] = path;
  }
  lend(inHome(user.npm_config_cache ?? user.NPM_CONFIG_CACHE, ".npm"), "npm_config_cache", lockedTarballs(root));

  // Go, Cargo and Maven work with a store that they cannot write. With another, they would fetch or compile it all again.
  const goSettings = attempt(() => readFileSync(join(inHome(user.XDG_CONFIG_HOME, ".config"), "go", "env"), "utf8"));
  const goModules = user.GOMODCACHE || join(inHome(user.GOPATH?.split(delimiter)[0], "go"), "pkg", "mod");
  if (!existsSync(goModules) && !/^GO(PATH|MODCACHE)=/m.test(goSettings ?? "")) {
    env.GOMODCACHE = own("GOMODCACHE");
    // Otherwise Go makes its folders read-only, and they cannot be removed.
    env.GOFLAGS = `${user.GOFLAGS ?? /^GOFLAGS=(.*)/m.exec(goSettings ?? "")?.[1] ?? ""} -modcacherw`.trim();
  }
  const cargo = inHome(user.CARGO_HOME, ".cargo");
  if (!["registry", "git"].some((name) => existsSync(join(cargo, name)))) {
    env.CARGO_HOME = own("CARGO_HOME");
    lend(cargo, "CARGO_HOME", ["bin", "config.toml"]);
  }
  // Maven's scripts split these options at spaces.
  if (!existsSync(join(homedir(), ".m2")) && !/\s/.test(folder) && !user.MAVEN_OPTS?.includes("maven.repo.local")) {
    env.MAVEN_OPTS = `${user.MAVEN_OPTS ?? ""} -Dmaven.repo.local=${own("maven")}`.trim();
  }

  const gradle = inHome(user.GRADLE_USER_HOME, ".gradle");
  if (existsSync(join(gradle, "caches"))) env.GRADLE_RO_DEP_CACHE = user.GRADLE_RO_DEP_CACHE || join(gradle, "caches");
  lend(gradle, "GRADLE_USER_HOME", ["gradle.properties", "init.d", "jdks", ...wrapperFiles(gradle)]);
  return env;
}

/** npm looks a locked package up by its digest, so these files of its cache are all that an offline install needs. */
function lockedTarballs(root: string): string[] {
  const lock = attempt(() => readFileSync(join(root, "package-lock.json"), "utf8")) ?? "";
  return [...lock.matchAll(/"integrity": ?"(sha\d+)-([\w+/=]+)/g)].map(([, algorithm = "", hash = ""]) => {
    const hex = Buffer.from(hash, "base64").toString("hex");
    return join("_cacache", "content-v2", algorithm, hex.slice(0, 2), hex.slice(2, 4), hex.slice(4));
  });
}

/** Gradle's wrapper locks a file beside each distribution, so the folder that holds them cannot be a link itself. */
function wrapperFiles(gradle: string): string[] {
  const inside = (folder: string): string[] => listFolder(join(gradle, folder)).map((name) => join(folder, name));
  return inside(join("wrapper", "dists"))
    .flatMap(inside)
    .flatMap(inside)
    .filter((name) => !name.endsWith(".lck"));
}

function link(target: string, path: string): void {
  // An earlier worker may have left a link on the way, which Tandem would follow with the user's rights.
  if (existsSync(path) || !existsSync(target) || realPath(dirname(path)) !== dirname(path)) return;
  attempt(() => {
    mkdirSync(dirname(path), { recursive: true });
    symlinkSync(target, path);
  });
}
