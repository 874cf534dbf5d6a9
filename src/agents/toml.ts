import type { Agent } from "./definition.ts";

/** The agent in the form that Codex loads. */
export function toToml({ name, description, instructions, access }: Agent): string {
  const escaped = instructions.replaceAll("\\", "\\\\").replaceAll('"""', '""\\"');
  return [
    `name = ${JSON.stringify(name)}`,
    `description = ${JSON.stringify(description)}`,
    ...(access === "read" ? ['sandbox_mode = "read-only"'] : []),
    `developer_instructions = """\n${escaped}\n"""\n`,
  ].join("\n");
}
