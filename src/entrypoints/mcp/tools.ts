import type { Tool } from "@modelcontextprotocol/server";
import { COMMANDS, type CommandName, inputSchema } from "../../contract/commands.ts";

export function toolName(command: string): string {
  return command.replaceAll("-", "_");
}

export function listTools(): Tool[] {
  return Object.entries(COMMANDS).map(([name, { summary, required = [], readOnly = false }]) => ({
    name: toolName(name),
    description: summary,
    // `prompt_file` can stand in for the prompt, and `job` for `jobs`.
    inputSchema: {
      ...inputSchema(name as CommandName),
      required: required.filter((field) => field !== "prompt" && field !== "jobs"),
    } as Tool["inputSchema"],
    // A host asks the user before it calls a tool that is open-world and not read-only.
    annotations: {
      readOnlyHint: readOnly,
      openWorldHint: !readOnly,
      destructiveHint: ["rescue", "batch", "send", "approve", "apply", "undo", "cancel", "fix", "discard"].includes(
        name,
      ),
    },
  }));
}
