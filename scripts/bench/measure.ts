import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Lab, Options, Ran } from "../lab/lab.ts";

export interface Row {
  what: string;
  floor?: string;
  measured: string;
  /** The figure that is held against the target. */
  value: number;
  target: number;
  unit: "×" | " MB" | " tokens" | " s" | " fetches";
}

export type Trial = () => Promise<unknown>;

/** Times the two in turn, so that both meet the same load. The ratio is the median of the pairs' ratios. */
export async function paired(what: string, target: number, pairs: number, floor: Trial, subject: Trial): Promise<Row> {
  const times: [number, number][] = [];
  for (let pair = -1; pair < pairs; pair++) {
    const timed: [number, number] = [await time(floor), await time(subject)];
    // The first pair warms the caches.
    if (pair >= 0) times.push(timed);
  }
  const [low, high] = [0, 1].map((side) => `${median(times.map((pair) => pair[side] as number)).toFixed(0)} ms`);
  return { what, floor: low, measured: high as string, value: median(times.map(([a, b]) => b / a)), target, unit: "×" };
}

// A supervisor is detached. As a subreaper this inherits it, waits for it, and is so charged for all that it used.
const COUNT_CPU = `
import ctypes, os, resource, subprocess, sys
ctypes.CDLL(None).prctl(36, 1)
code = subprocess.call(sys.argv[2:])
try:
    while True: os.wait()
except ChildProcessError: pass
open(sys.argv[1], "w").write(str(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])))
sys.exit(code)`;

/** The user and system time of a command and of every process that it leads to. Linux only. */
export async function cpuSeconds(lab: Lab, command: string[], options?: Options): Promise<number> {
  await succeeding(lab.run(["python3", "-c", COUNT_CPU, join(lab.root, "cpu"), ...command], options));
  return Number(lab.read("cpu", lab.root));
}

/** Like `paired`, for trials that return their CPU seconds. */
export async function pairedCpu(
  what: string,
  target: number,
  floor: () => Promise<number>,
  subject: () => Promise<number>,
): Promise<Row> {
  const pairs: [number, number][] = [];
  for (let pair = 0; pair <= 5; pair++) pairs.push([await floor(), await subject()]);
  pairs.shift();
  const [low, high] = [0, 1].map((side) => `${median(pairs.map((pair) => pair[side] as number)).toFixed(2)} CPU s`);
  return { what, floor: low, measured: high as string, value: median(pairs.map(([a, b]) => b / a)), target, unit: "×" };
}

/** A benchmark of a command that fails would measure nothing. */
export async function succeeding(run: Promise<Ran>): Promise<Ran> {
  const ran = await run;
  if (ran.code !== 0) throw new Error(`A command exited with ${ran.code}: ${ran.stdout}${ran.stderr}`);
  return ran;
}

export function megabytes(what: string, value: number, target: number): Row {
  return { what, measured: "", value, target, unit: " MB" };
}

export function residentMegabytes(pid: number): number {
  return Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024;
}

async function time(trial: Trial): Promise<number> {
  const start = performance.now();
  await trial();
  return performance.now() - start;
}

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] as number;
}
