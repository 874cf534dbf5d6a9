import { chmodSync, existsSync, lstatSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { test as base, expect, vi } from "vitest";
import { Lab } from "../../scripts/lab/lab.ts";
import { BUGGY_CART, FINDING } from "../../scripts/lab/sample.ts";

export { BUGGY_CART, FINDING, FIX } from "../../scripts/lab/sample.ts";
export { steps } from "../../scripts/lab/script.ts";
export { ENTRY, ROOT } from "../../scripts/lab/tools.ts";

export const WORKERS = ["codex", "claude"];
export const otherThan = (worker) => (worker === "codex" ? "claude" : "codex");
export const review = (...findings) => ({ json: { summary: "Scripted summary.", findings } });
export const never = () => new Promise(() => {});

/** Each test gets a lab of its own, and fails if it leaves a process behind. */
export const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: vitest reads a fixture's dependencies from this pattern
  lab: async ({}, use) => {
    const lab = await Lab.open(() => review());
    await use(lab);
    await lab.close();
  },
  /** A lab whose working tree has the sample defect, and whose model reports it. */
  buggy: async ({ lab }, use) => {
    lab.write({ "cart.js": BUGGY_CART });
    lab.model.script = () => review(FINDING);
    await use(lab);
  },
});

/** Waits for a condition. The limit only stops a hang: no test asserts how long anything takes. */
export const until = (condition) => vi.waitUntil(condition, { timeout: 90_000, interval: 50 });

export const untilState = (lab, id, state) =>
  until(async () => {
    const job = await lab.json(["status", id]);
    return job.state === state && job;
  });

/** Waits until no process is left in the lab, such as a supervisor that is still winding up. */
export const untilIdle = (lab) => until(() => lab.processes().length === 0);

/** Writes a shell script into the lab's own folder, and returns its path. */
export function writeProgram(lab, name, script) {
  lab.write({ [name]: `#!/bin/sh\n${script}\n` }, lab.root);
  chmodSync(join(lab.root, name), 0o755);
  return join(lab.root, name);
}

/** Holds a script's replies back until `open` is called. */
export function latch(script) {
  let open = () => {};
  const opened = new Promise((resolve) => (open = resolve));
  return Object.assign((request) => opened.then(() => script(request)), { open });
}

/** A command that runs until the file `go` appears in the lab, which only needs read access. */
export const holdCommand = (lab) => `until [ -e ${lab.root}/go ]; do sleep 0.1; done`;
export const release = (lab) => lab.write({ go: "" }, lab.root);
export const isRunning = (lab, text) => lab.processes().some(({ command }) => command.startsWith(text));

/** Waits until the job's stored activity holds the text. By then its supervisor has stored all that came before. */
export const untilDoing = (lab, id, text) =>
  until(async () => (await lab.json(["status", id])).activity?.includes(text));

/** The process that a running job has started as its worker. */
export const workerOf = (lab, id) => JSON.parse(lab.read("job.json", jobFolder(lab, id))).trees[0].root.pid;

export function expectOneLine({ code, stdout, stderr: printed }, expectedCode, pattern) {
  // On a slow machine a job lasts long enough to say that it has begun.
  const stderr = printed.replace(/^[\w-]+: (queued|starting|\w+: thinking)\n/gm, "");

  expect(stderr).toMatch(pattern);
  expect({ code, stdout, lines: stderr.trimEnd().split("\n").length }).toEqual({
    code: expectedCode,
    stdout: "",
    lines: 1,
  });
}

/** Every file, link and folder with its mode and bytes. */
export function treeOf(root, skip = [".git"], folder = Buffer.from(root)) {
  return readdirSync(folder, { encoding: "buffer" })
    .filter((name) => !skip.includes(name.toString()))
    .sort(Buffer.compare)
    .flatMap((name) => {
      const path = Buffer.concat([folder, Buffer.from("/"), name]);
      const [stats, label] = [lstatSync(path), path.toString("latin1").slice(root.length)];
      if (stats.isDirectory()) return [`${label}/`, ...treeOf(root, skip, path)];
      return `${label} ${stats.mode.toString(8)} ${stats.isSymbolicLink() ? readlinkSync(path) : readFileSync(path, "latin1")}`;
    });
}

export const exists = (lab, name, folder = lab.repo) => existsSync(join(folder, name));
export const jobFolder = (lab, id) => join(lab.state, "jobs", id);
export const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");

/** A plain text file as people save it. */
export const SAVED_AS = {
  "with a byte-order mark": (text) => `\ufeff${text}`,
  "with CRLF": (text) => text.replaceAll("\n", "\r\n"),
  "as UTF-16 with CRLF": (text) => utf16(text.replaceAll("\n", "\r\n")),
  "as big-endian UTF-16": (text) => utf16(text).swap16(),
  "as UTF-16 with no mark": (text) => Buffer.from(text, "utf16le"),
};
