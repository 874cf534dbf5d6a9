import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { sleep } from "../../src/system/time.ts";
import type { Lab, Options } from "../lab/lab.ts";
import { ENTRY } from "../lab/tools.ts";
import { cpuSeconds, megabytes, pairedCpu, type Row, succeeding } from "./measure.ts";
import { files } from "./preparing.ts";

// The workers here are shell scripts, so that a figure is Tandem's own cost.

const SCALE = Number(process.env.BENCH_SCALE ?? 1);
const ASSET_BYTES = 2e6;
const ASSETS = Math.ceil(1000 * SCALE);
const ASSETS_SIZE = `${(ASSETS * ASSET_BYTES) / 1e9} GB`;

export async function untrackedBinaries(lab: Lab): Promise<Row[]> {
  const [plain, heavy] = [clone(lab, "plain"), clone(lab, "heavy")];
  writeAssets(lab, heavy);
  const turn = async (cwd: string): Promise<number> => {
    const hook = (hook_event_name: string): Promise<number> =>
      tandem(lab, ["hook", "--host", "claude"], {
        cwd,
        input: JSON.stringify({ hook_event_name, session_id: cwd, cwd }),
      });
    const start = await hook("UserPromptSubmit");
    edit(lab, cwd);
    return start + (await hook("Stop"));
  };
  const beside = `beside ${ASSETS_SIZE} of untracked binaries, against none`;
  const reviews = await pairedCpu(
    `a review ${beside}`,
    1.5,
    () => review(lab, plain),
    () => review(lab, heavy),
  );
  for (const cwd of [plain, heavy]) await succeeding(lab.tandem(["setup", "--enable-review-gate"], { cwd }));
  const turns = await pairedCpu(
    `a gate turn ${beside}`,
    1.5,
    () => turn(plain),
    () => turn(heavy),
  );
  const kilobytes = Number.parseInt(execFileSync("du", ["-sk", lab.state], { encoding: "utf8" }), 10);
  return [reviews, turns, megabytes("all that Tandem then keeps", kilobytes / 1024, 10)];
}

export async function largeRescue(lab: Lab): Promise<Row[]> {
  const [cwd, count] = [clone(lab, "large"), Math.ceil(50_000 * SCALE)];
  lab.write(
    files(count, (index) => `export const value = ${index};\n`),
    cwd,
  );
  await commit(lab, cwd);
  const what = `a rescue in ${count.toLocaleString("en")} files, against a review`;
  return [
    await pairedCpu(
      what,
      3,
      () => review(lab, cwd),
      () => rescue(lab, cwd),
    ),
  ];
}

export async function trackedAssets(lab: Lab): Promise<Row[]> {
  const [plain, heavy] = [clone(lab, "plain"), clone(lab, "heavy")];
  writeAssets(lab, heavy);
  await commit(lab, heavy);
  const what = `a rescue beside ${ASSETS_SIZE} of unchanged tracked assets, against none`;
  return [
    await pairedCpu(
      what,
      1.5,
      () => rescue(lab, plain),
      () => rescue(lab, heavy),
    ),
  ];
}

/** What the packages add to a job in a copy, which makes the copy and removes it. The floor does both too. */
export async function runnableCopy(lab: Lab): Promise<Row[]> {
  const [plain, heavy] = [clone(lab, "plain"), clone(lab, "heavy")];
  const count = Math.ceil(45_000 * SCALE);
  lab.write({ ".gitignore": "node_modules/\n" }, heavy);
  for (let index = 0; index < count; index++) {
    const [name, folder] = [`package${Math.floor(index / 45)}`, index % 45 === 0 ? "bin" : `lib/part${index % 5}`];
    lab.write({ [`node_modules/${name}/${folder}/file${index}.js`]: "export const value = 1;\n".repeat(200) }, heavy);
  }
  const floor = (): Promise<number> =>
    cpuSeconds(lab, ["sh", "-c", "cp -a heavy copy && rm -rf copy"], { cwd: lab.root });
  const added = async (): Promise<number> =>
    (await rescue(lab, heavy, "--worktree")) - (await rescue(lab, plain, "--worktree"));
  const what = `making and removing a runnable copy with ${count.toLocaleString("en")} package files, against \`cp -a\` and \`rm -r\``;
  return [await pairedCpu(what, 1.5, floor, added)];
}

export async function partialClone(lab: Lab): Promise<Row[]> {
  const count = Math.ceil(200 * SCALE);
  useScripts(lab);
  lab.git("config", "uploadpack.allowFilter", "true");
  for (const version of ["old", "new"]) {
    if (version === "new") lab.git("switch", "--quiet", "--create", "feature");
    lab.write(files(count, (index) => `export const ${version}Value = ${index};\n`));
    lab.commit();
  }
  const [cwd, trace] = [join(lab.root, "partial"), join(lab.root, "trace")];
  lab.git("clone", "--quiet", "--filter=blob:none", `file://${lab.repo}`, cwd);
  const seconds = await tandem(lab, ["review", "--base", "origin/main"], { cwd, env: { GIT_TRACE: trace } });
  const value = lab.read("trace", lab.root).match(/built-in: git fetch /g)?.length ?? 0;
  const what = `a review of a branch of ${count} files in a partial clone`;
  return [{ what, measured: `${seconds.toFixed(2)} CPU s`, value, target: 5, unit: " fetches" }];
}

function useScripts(lab: Lab): void {
  const script = (text: string): object => ({ type: "command", command: ["sh", "-c", `cat >/dev/null; ${text}`] });
  const workers = {
    reviewer: script(`echo '{"summary":"Fine.","findings":[]}'`),
    rescuer: script("echo '// more' >> cart.js; echo Done."),
  };
  lab.settings({ default_worker: "reviewer", workers });
}

function clone(lab: Lab, name: string): string {
  useScripts(lab);
  // Random bytes do not shrink, and git would spend minutes trying.
  lab.git("clone", "--quiet", "--config=gc.auto=0", "--config=core.compression=0", lab.repo, join(lab.root, name));
  return join(lab.root, name);
}

function writeAssets(lab: Lab, cwd: string): void {
  for (let index = 0; index < ASSETS; index++) lab.write({ [`assets/${index}.jpg`]: randomBytes(ASSET_BYTES) }, cwd);
}

async function commit(lab: Lab, cwd: string): Promise<void> {
  // Git rereads a file that is as new as its index.
  await sleep(1100);
  lab.git("-C", cwd, "add", "--all");
  lab.git("-C", cwd, "commit", "--quiet", "--message", "Add files");
}

function edit(lab: Lab, cwd: string): void {
  lab.write({ "cart.js": `${lab.read("cart.js", cwd)}// more\n` }, cwd);
}

function review(lab: Lab, cwd: string): Promise<number> {
  edit(lab, cwd);
  return tandem(lab, ["review"], { cwd });
}

function rescue(lab: Lab, cwd: string, ...flags: string[]): Promise<number> {
  return tandem(lab, ["rescue", "--with", "rescuer", ...flags, "Add a line."], { cwd });
}

function tandem(lab: Lab, args: string[], options: Options): Promise<number> {
  return cpuSeconds(lab, [process.execPath, ENTRY, ...args], options);
}
