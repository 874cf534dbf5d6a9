import { COMMANDS, COMMON_FLAGS, type CommandName, JOB_FLAGS, synopsis } from "../../src/contract/commands.ts";
import type { FieldName } from "../../src/contract/fields.ts";
import { EXIT_CODES, flagRow, OTHER_ENTRY_POINTS } from "../../src/entrypoints/cli/help.ts";
import type { Schema } from "../../src/system/parsing/schema.ts";
import { paragraphs } from "../../src/system/text/format.ts";

export function commandsPage(): string {
  const sections = Object.entries(COMMANDS).map(([name, { summary, flags, toolOnly = [] }]) => {
    const startsJob = flags.includes("dry_run");
    const own = flags.filter((flag) => !startsJob || !(JOB_FLAGS as readonly string[]).includes(flag));
    return paragraphs(
      `## ${name}`,
      `\`${synopsis(name as CommandName)}\``,
      [
        summary,
        startsJob && "Takes the [job flags](#job-flags).",
        ...toolOnly.map((field) => `Over MCP it also takes \`${field}\`: ${flagRow(field)[1]}`),
      ]
        .filter(Boolean)
        .join(" "),
      own.length > 0 && flagTable(own),
    );
  });
  return `${paragraphs(
    "<!-- Generated from src/contract/ by `npm run build`. -->",
    "# Commands",
    [
      "Each command is also an MCP tool: dashes become underscores, flags become fields, and the free text is `prompt`. Flags may",
      "stand anywhere before `--`. An argument is never split again or searched for flags, and `-` reads the text from standard",
      "input. A job may be named by its id, a unique prefix or its label, from any folder.",
    ],
    `Results go to standard output and progress to standard error. Exit codes: ${EXIT_CODES}. A job that has not ended counts as incomplete. [Jobs](jobs.md#json) describes the JSON.`,
    "## Flags of every command",
    flagTable(COMMON_FLAGS),
    "## Job flags",
    flagTable(JOB_FLAGS),
    ...sections,
    "## Other entry points",
    markdownTable(
      ["Command", "Meaning"],
      OTHER_ENTRY_POINTS.map(([command, meaning = ""]) => [`\`tandem ${command}\``, meaning]),
    ),
  )}\n`;
}

export function settingsTable(schema: Schema): string {
  return markdownTable(["Key", "Default", "Meaning"], settingRows(schema, []));
}

function settingRows(
  { properties, additionalProperties, description, default: fallback, enum: values }: Schema,
  path: string[],
): string[][] {
  if (description) {
    return [
      [
        `\`${path.join(".")}\``,
        fallback === undefined ? "" : `\`${JSON.stringify(fallback)}\``,
        description + (values ? ` One of ${values.join(", ")}.` : ""),
      ],
    ];
  }
  const children = Object.entries(
    properties ?? (typeof additionalProperties === "object" ? { NAME: additionalProperties } : {}),
  );
  return children.flatMap(([key, child]) => settingRows(child, [...path, key]));
}

function flagTable(fields: readonly FieldName[]): string {
  return markdownTable(
    ["Flag", "Meaning"],
    fields.map(flagRow).map(([flag, meaning = ""]) => [`\`${flag}\``, meaning]),
  );
}

function markdownTable(head: string[], rows: string[][]): string {
  return [head, head.map(() => "---"), ...rows]
    .map((row) => `| ${row.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`)
    .join("\n");
}
