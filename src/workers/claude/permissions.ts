import { isWithin, realPath } from "../../system/files/paths.ts";
import { posixQuote } from "../../system/text/format.ts";
import { askApproval, askUser } from "../requests.ts";
import type { DriverContext, RunSpec } from "../worker.ts";
import type { Confinement } from "./confinement.ts";
import type { PermissionRequest, ToolCall, ToolInput } from "./protocol.ts";
import { absolutePath } from "./user-settings.ts";

export interface Situation {
  spec: RunSpec;
  confinement: Confinement;
  context: DriverContext;
  /** The calls that were put to the user. */
  asked: Set<string>;
}

const READ_ONLY = "This job is read-only. Use Read, Grep, Glob, or plain git commands that only read.";
const DECLINED = "This goes beyond the sandbox and was declined. Go on without it, and say what that leaves undone.";

/**
 * Answers the hook before a tool. A managed allow rule would let the call through unasked, and managed settings can
 * turn Tandem's deny rules off, but a hook's word comes before both.
 */
export function screen({ tool_name: tool, tool_input }: ToolCall, situation: Situation): object {
  const { spec, confinement } = situation;
  const input = tool_input as ToolInput;
  const path = pathOf(input, spec);
  const forbidden = [...(spec.hidden ?? []), ...(isEdit(tool) ? (spec.guarded ?? []) : [])];
  const say = (permissionDecision: string): object => ({
    hookSpecificOutput: { hookEventName: "PreToolUse", permissionDecision, permissionDecisionReason: DECLINED },
  });
  if (tool !== "Bash" && forbidden.some((folder) => isWithin(realPath(folder), path))) return say("deny");
  if (goesBeyond(tool, input, situation)) return say(spec.approvals ? "ask" : "deny");
  return tool === "Bash" && hasExclusions(confinement) ? say("ask") : {};
}

/** Answers Claude Code's question whether it may use a tool. */
export async function decide(request: PermissionRequest, situation: Situation): Promise<object> {
  const { spec, confinement, context } = situation;
  const { tool_name: tool, input } = request;
  const allow = (more?: object): object => ({ behavior: "allow", updatedInput: { ...input, ...more } });

  if (tool === "AskUserQuestion") {
    const { questions = [] } = input;
    const text = await askUser(context, questions);
    return allow({ answers: Object.fromEntries(questions.map(({ question }) => [question, text])) });
  }
  if (spec.access === "full" || (spec.search && /^Web(Search|Fetch)$/.test(tool))) return allow();

  const isBeyond = goesBeyond(tool, input, situation);
  // A managed list of excluded commands runs them outside the sandbox. It does not look inside `eval`.
  const needsHiding = tool === "Bash" && !isBeyond && hasExclusions(confinement);
  const confined = needsHiding ? { command: `eval ${posixQuote(input.command ?? "")}` } : {};
  const hasAskRule = request.decision_reason_type === "rule" || request.matched_ask_rule;
  if (tool === "Bash" && confinement.shell !== "checked" && !isBeyond && !hasAskRule) return allow(confined);
  if (spec.access === "read") return { behavior: "deny", message: READ_ONLY };

  situation.asked.add(request.tool_use_id);
  const granted = await askApproval(context, describeCall(tool, input));
  return granted ? allow(confined) : { behavior: "deny", message: DECLINED };
}

export function describeCall(tool: string, input: ToolInput): string {
  return input.command ?? `${tool} ${input.file_path ?? input.host ?? JSON.stringify(input)}`;
}

function goesBeyond(tool: string, input: ToolInput, { spec, confinement }: Situation): boolean {
  if (tool === "Bash") return confinement.shell === "sandboxed" && Boolean(input.dangerouslyDisableSandbox);
  if (!isEdit(tool) || spec.access === "full") return false;
  return ![spec.cwd, ...confinement.writable].some((folder) => isWithin(realPath(folder), pathOf(input, spec)));
}

function hasExclusions({ shell, policy }: Confinement): boolean {
  return shell === "sandboxed" && Boolean(policy.sandbox?.excludedCommands?.length);
}

function isEdit(tool: string): boolean {
  return tool === "Edit" || tool === "Write";
}

function pathOf(input: ToolInput, { cwd }: RunSpec): string {
  return realPath(absolutePath(input.file_path ?? input.path ?? ".", cwd));
}
