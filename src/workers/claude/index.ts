import { attempt } from "../../system/errors.ts";
import { runProgram } from "../../system/processes/programs.ts";
import { shellWord } from "../../system/text/format.ts";
import type { Diagnosis, DriverContext, Worker } from "../worker.ts";
import { openClaude, startConfined } from "./driver.ts";
import { INSTRUCTION_FILES } from "./instructions.ts";
import { loosenings } from "./policy.ts";

export const claude: Worker = {
  name: "claude",
  title: "Claude Code",
  command: ["claude"],
  install: "Run `npm install -g @anthropic-ai/claude-code`.",
  ownInstructionFiles: INSTRUCTION_FILES,
  oldest: "2.1.278",
  opensWithoutTrace: true,
  can: { resume: true, fork: true },
  open: openClaude,
  reopen: (session) => `claude --resume ${shellWord(session)}`,
  inspect: async (context) => (await Promise.all([signIn(context), confinementChecks(context)])).flat(),
};

async function signIn({ command, env, scratch }: DriverContext): Promise<Diagnosis> {
  const { stdout } = await runProgram([...command, "auth", "status"], { cwd: scratch, env, timeout: 15_000 });
  const status: { loggedIn?: boolean; authMethod?: string } | undefined = attempt(() => JSON.parse(stdout.toString()));
  if (status?.loggedIn) return { topic: "sign_in", ok: true, detail: String(status.authMethod) };
  return { topic: "sign_in", ok: false, detail: "not signed in", fix: "claude auth login" };
}

/** Starts a rescue as far as its prompt, and so finds what a job would. */
async function confinementChecks(context: DriverContext): Promise<Diagnosis[]> {
  const { problem, policy } = (await startConfined({ cwd: context.scratch, access: "write" }, context)).confinement;
  const loosened = loosenings(policy).join(", ");
  const sandbox: Diagnosis = problem
    ? {
        topic: problem.cause === "policy" ? "policy" : "sandbox",
        ok: false,
        minor: true,
        detail: problem.cause === "policy" ? `its sandbox ${problem.detail}` : problem.detail,
        fix: problem.fix,
      }
    : { topic: "sandbox", ok: true, detail: "starts" };
  const detail = `managed settings have ${loosened}, and jobs are confined all the same`;
  return loosened && !problem ? [sandbox, { topic: "policy", ok: true, detail }] : [sandbox];
}
