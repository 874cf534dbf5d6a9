import type { Wire } from "../../system/processes/json-rpc.ts";
import { askApproval, askUser } from "../requests.ts";
import type { DriverContext, RunSpec } from "../worker.ts";

interface Situation {
  spec: RunSpec;
  /** What Claude Code itself reported at its start. */
  sandboxed: boolean;
  context: DriverContext;
}

/** Answers Claude Code's question whether it may use a tool. */
export async function decide(
  { tool_name: tool, input }: Wire,
  { spec, sandboxed, context }: Situation,
): Promise<object> {
  const allow = (more?: object): object => ({ behavior: "allow", updatedInput: { ...input, ...more } });
  const deny = (message: string): object => ({ behavior: "deny", message });

  if (tool === "AskUserQuestion") {
    const text = await askUser(context, input.questions);
    return allow({ answers: Object.fromEntries(input.questions.map((item: Wire) => [item.question, text])) });
  }
  if (spec.access === "full" || (spec.search && /^Web(Search|Fetch)$/.test(tool))) return allow();
  if (spec.access === "read") {
    return deny("This job is read-only. Use Read, Grep, Glob, or plain git commands that only read.");
  }
  if (tool === "Bash" && sandboxed && !input.dangerouslyDisableSandbox) return allow();

  const text = tool === "Bash" ? input.command : `${tool} ${input.file_path ?? input.host ?? JSON.stringify(input)}`;
  const granted = await askApproval(context, text);
  return granted
    ? allow()
    : deny("This goes beyond the sandbox and was declined. Go on without it, and say what that leaves undone.");
}
