import { chmodSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { bubblewrapProblem } from "../../sandbox/bubblewrap.ts";
import { isWithin } from "../../system/files/paths.ts";
import { writeAtomic } from "../../system/files/storage.ts";
import { platform } from "../../system/platform/index.ts";
import { findPrograms } from "../../system/processes/programs.ts";
import { shellWord } from "../../system/text/format.ts";
import type { RunSpec } from "../worker.ts";
import type { ClaudeSettings } from "./protocol.ts";

/** Why Claude Code's commands cannot be confined. `detail` follows the words "its sandbox". */
export interface SandboxProblem {
  detail: string;
  fix: string;
  cause: "machine" | "policy" | "version" | "setting";
}

/** Tries what Claude Code's sandbox needs of this machine. It would find out itself only at each command. */
export async function machineProblem({ sandbox }: ClaudeSettings): Promise<SandboxProblem | undefined> {
  const broken = (why: string, fix: string): SandboxProblem => ({
    detail: `cannot start (${why})`,
    fix,
    cause: "machine",
  });
  if (platform.name === "windows") return broken("it does not run on Windows", "use WSL 2");
  if (platform.name !== "linux") return undefined;
  const problem = await bubblewrapProblem(sandbox?.enableWeakerNestedSandbox ? [] : ["--proc", "/proc"], 5000);
  return problem && broken(problem.detail, problem.fix);
}

/**
 * Older versions pass over a path that looks like a pattern. And in a read-only folder with something hidden in it,
 * they can run no command at all.
 */
export function versionProblem(spec: RunSpec, settings: ClaudeSettings, paths: string[]): SandboxProblem | undefined {
  const hidden = [...(spec.hidden ?? []), ...(settings.sandbox?.filesystem?.denyRead ?? [])];
  const hasReadRule = settings.permissions?.deny?.some((rule) => rule.startsWith("Read("));
  const hidesInside = spec.access === "read" && (hasReadRule || hidden.some((path) => isWithin(spec.cwd, path)));
  const path = hidesInside ? spec.cwd : paths.find((each) => /[*?[\]]/.test(each));
  if (!path) return undefined;
  return { detail: `cannot protect ${path} in this version`, fix: "claude update", cause: "version" };
}

/**
 * Older versions can run no sandboxed command as root, who may not map itself into a second user namespace. Their own
 * way round, `enableWeakerNestedSandbox`, lets root remount the disk. So the bwrap on their PATH gives root another id.
 */
export function pathForRoot(scratch: string, path = ""): string {
  const [bwrap] = findPrograms("bwrap");
  if (!bwrap || process.getuid?.() !== 0) return path;
  const wrapper = join(scratch, "bin", "bwrap");
  writeAtomic(wrapper, `#!/bin/sh\nexec ${shellWord(bwrap)} --unshare-user --uid 1000 --gid 1000 "$@"\n`);
  chmodSync(wrapper, 0o700);
  return [dirname(wrapper), path].join(delimiter);
}
