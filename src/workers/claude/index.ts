import { attempt } from "../../system/errors.ts";
import { runProgram } from "../../system/programs.ts";
import { shellWord } from "../../system/text.ts";
import type { Diagnosis, Link, Worker } from "../worker.ts";
import { sandboxDiagnosis } from "./confinement.ts";
import { openClaude } from "./driver.ts";

export const claude: Worker = {
  name: "claude",
  title: "Claude Code",
  command: ["claude"],
  install: "Run `npm install -g @anthropic-ai/claude-code`.",
  can: { resume: true, fork: true },
  open: openClaude,
  reopen: (session) => `claude --resume ${shellWord(session)}`,
  inspect: (link) => Promise.all([signIn(link), sandboxDiagnosis()]),
};

async function signIn({ command, env, scratch }: Link): Promise<Diagnosis> {
  const { stdout } = await runProgram([...command, "auth", "status"], { cwd: scratch, env, timeout: 15_000 });
  const status = attempt(() => JSON.parse(stdout.toString()));
  if (status?.loggedIn) return { topic: "sign_in", ok: true, detail: String(status.authMethod) };
  return { topic: "sign_in", ok: false, detail: "not signed in", fix: "claude auth login" };
}
