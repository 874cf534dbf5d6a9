import { attempt } from "../../system/errors.ts";
import { runProgram } from "../../system/processes/programs.ts";
import { shellWord } from "../../system/text/format.ts";
import type { Diagnosis, DriverContext, Worker } from "../worker.ts";
import { sandboxDiagnosis } from "./confinement.ts";
import { openClaude } from "./driver.ts";

export const claude: Worker = {
  name: "claude",
  title: "Claude Code",
  command: ["claude"],
  install: "Run `npm install -g @anthropic-ai/claude-code`.",
  oldest: "2.1.278",
  can: { resume: true, fork: true },
  open: openClaude,
  reopen: (session) => `claude --resume ${shellWord(session)}`,
  inspect: (context) => Promise.all([signIn(context), sandboxDiagnosis()]),
};

async function signIn({ command, env, scratch }: DriverContext): Promise<Diagnosis> {
  const { stdout } = await runProgram([...command, "auth", "status"], { cwd: scratch, env, timeout: 15_000 });
  const status = attempt(() => JSON.parse(stdout.toString()));
  if (status?.loggedIn) return { topic: "sign_in", ok: true, detail: String(status.authMethod) };
  return { topic: "sign_in", ok: false, detail: "not signed in", fix: "claude auth login" };
}
