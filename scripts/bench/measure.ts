import { readFileSync } from "node:fs";
import type { Ran } from "../lab/lab.ts";

export interface Row {
  what: string;
  floor?: string;
  measured: string;
  /** The figure that is held against the target. */
  value: number;
  target: number;
  unit: "×" | " MB" | " tokens" | " s";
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
