import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isFinal, type Job } from "../src/contract/job.ts";
import { attempt } from "../src/system/errors.ts";
import { listFolder } from "../src/system/files/storage.ts";
import { sleep } from "../src/system/time.ts";
import { Lab } from "./lab/lab.ts";
import { BUGGY_CART, FINDING } from "./lab/sample.ts";
import { steps } from "./lab/script.ts";
import { ENTRY, installKit, isolateNetwork, requireSandboxPackages } from "./lab/tools.ts";

// Usage: stress.ts [jobs] [seed]. Runs jobs on the real CLIs, 16 at a time, while killing callers, supervisors and workers.

requireSandboxPackages();
installKit("hosts");
isolateNetwork();

const [TOTAL = 200, SEED = 1] = process.argv.slice(2).map(Number);
const AT_ONCE = 16;
const KINDS = [["review"], ["ask", "Why?"], ["rescue", "Work."], ["rescue", "--worktree", "Work."]];
const VICTIMS = {
  caller: /tandem\.mjs (review|ask|rescue)/,
  supervisor: / supervise$/,
  worker: /^\S*(claude -p|codex app-server)/,
};

let state = SEED;
const random = (): number => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
const pick = <T>(items: T[]): T | undefined => items[Math.floor(random() * items.length)];

const lab = await Lab.open((request) =>
  request.prompt.includes("<diff-")
    ? { json: { summary: "s", findings: [FINDING] } }
    : steps({ shell: "sleep 0.3; date +%N >> work.txt" }, { text: "done" })(request),
);
lab.write({ "cart.js": BUGGY_CART });

/** The labels of jobs that were seen to exist. None of them may be missing at the end. */
const accepted = new Set<string>();
const kills = { caller: 0, supervisor: 0, worker: 0 };
let started = 0;
let isOver = false;

async function caller(): Promise<void> {
  while (started < TOTAL) {
    const label = `job-${++started}`;
    const flags = [
      "--with",
      pick(["codex", "claude"]) as string,
      "--label",
      label,
      "--json",
      ...(random() < 0.3 ? ["--background"] : []),
    ];
    const { stdout, code } = await lab.run([process.execPath, ENTRY, ...(pick(KINDS) as string[]), ...flags]);
    if (attempt(() => JSON.parse(stdout).id)) accepted.add(label);
    // A caller that lived must have been given a job, or been told plainly that none began.
    else if (code !== null && !stdout.includes("before the job began")) {
      throw new Error(`${label} exited with ${code}: ${stdout}`);
    }
    await lab.tandem(["wait", label]);
  }
}

async function killer(): Promise<void> {
  while (!isOver) {
    await sleep(500 + random() * 2500);
    for (const id of listFolder(join(lab.state, "jobs"))) {
      const path = join(lab.state, "jobs", id, "job.json");
      if (existsSync(path)) attempt(() => accepted.add(JSON.parse(readFileSync(path, "utf8")).label));
    }
    const kind = pick(Object.keys(VICTIMS)) as keyof typeof VICTIMS;
    const victim = pick(lab.processes().filter(({ command }) => VICTIMS[kind].test(command)));
    if (victim && attempt(() => process.kill(victim.pid, "SIGKILL"))) kills[kind]++;
  }
}

try {
  const killing = killer();
  await Promise.all(Array.from({ length: AT_ONCE }, caller)).finally(() => (isOver = true));
  await killing;
  // A job whose caller was killed in its first moment has had nobody waiting for it.
  const list = async (): Promise<Job[]> => (await lab.json(["status", "--all"])).jobs;
  for (const { id } of (await list()).filter((job) => !isFinal(job.state))) {
    await lab.tandem(["wait", id, "--timeout", "2m"]);
  }

  const jobs = await list();
  const lost = [...accepted].filter((label) => !jobs.some((job) => job.label === label));
  const running = jobs.filter((job) => !isFinal(job.state));
  const ends: Record<string, number> = {};
  for (const job of jobs) ends[job.error?.kind ?? job.state] = (ends[job.error?.kind ?? job.state] ?? 0) + 1;
  const unexplained = jobs.filter(
    ({ error, notes }) =>
      (error && !/supervisor was killed|ended before it had answered/.test(error.message)) ||
      notes.some((note) => note.includes("could not work out")),
  );
  const strays = lab
    .git("status", "--short")
    .split("\n")
    .filter((line) => !/cart\.js|work\.txt/.test(line));
  console.log({
    started,
    jobs: jobs.length,
    kills,
    ends,
    lost,
    running: running.length,
    strays,
    unexplained: unexplained.map(({ error, notes }) => error?.message ?? notes),
  });
  if (lost.length + running.length + strays.length + unexplained.length > 0) process.exitCode = 1;
} finally {
  await lab.close();
}
console.log(process.exitCode ? "FAILED" : "No job lost, none running, no process left.");
