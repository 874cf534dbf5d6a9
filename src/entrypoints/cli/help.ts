import { COMMANDS, COMMON_FLAGS, type CommandName, synopsis } from "../../contract/commands.ts";
import { FIELDS, type FieldName, flagOf } from "../../contract/fields.ts";
import { columns, type Report } from "../../report/blocks.ts";
import { toPlain } from "../../report/plain.ts";

export const OTHER_ENTRY_POINTS = [
  ["completion bash|zsh|fish", "Print a script that completes commands, flags and jobs in that shell."],
  ["mcp", "Serve these commands as MCP tools on standard input and output."],
  ["hook --host claude|codex", "Handle a host's hook event from standard input."],
];

export const EXIT_CODES =
  "0 done, 1 findings at or above --fail-on, 2 bad usage or input, 3 failed, refused or incomplete, 124 timed out, 130 cancelled";

export function helpFor(word: string | undefined, width?: number): string {
  const list = (rows: string[][]): Report => columns(rows.map(([name, meaning = ""]) => [`  ${name}`, meaning]));
  if (word && Object.hasOwn(COMMANDS, word)) {
    const name = word as CommandName;
    const { summary, flags } = COMMANDS[name];
    const rows = [...flags, ...COMMON_FLAGS].map(flagRow);
    return toPlain([`Usage: ${synopsis(name)} [flags]`, summary, list(rows)], { width });
  }
  const report = [
    "Usage: tandem <command> [flags] [text]",
    list([...Object.entries(COMMANDS).map(([name, { summary }]) => [name, summary]), ...OTHER_ENTRY_POINTS]),
    "`tandem <command> --help` lists a command's flags, and --version prints the version. Text after `--` is never read as flags, and `-` reads it from standard input.",
    `Exit codes: ${EXIT_CODES}.`,
  ];
  return toPlain(report, { width });
}

export function flagRow(field: FieldName): string[] {
  const { placeholder, schema } = FIELDS[field];
  return [placeholder ? `${flagOf(field)} ${placeholder}` : flagOf(field), schema.description ?? ""];
}
