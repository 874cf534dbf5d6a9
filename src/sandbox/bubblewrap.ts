import { findPrograms, runProgram } from "../system/processes/programs.ts";
import { oneLine } from "../system/text/format.ts";

export interface Problem {
  detail: string;
  fix: string;
}

/** Tries what a Linux sandbox needs of this machine. `flags` are those that the sandbox adds to the usual ones. */
export async function bubblewrapProblem(flags: string[], timeout: number): Promise<Problem | undefined> {
  const missing = ["bwrap", "socat"].filter((name) => findPrograms(name).length === 0);
  if (missing.length > 0) {
    return { detail: `${missing.join(" and ")} not found`, fix: "sudo apt-get install bubblewrap socat" };
  }
  const trial = ["--ro-bind", "/", "/", "--unshare-net", "--unshare-pid", ...flags, "/bin/sh", "-c", ":"];
  const { code, stderr } = await runProgram([findPrograms("bwrap")[0] as string, ...trial], { cwd: "/", timeout });
  const fix = "allow bwrap to create user namespaces (on Ubuntu, with an AppArmor profile)";
  return code === 0 ? undefined : { detail: oneLine(stderr, 120), fix };
}
