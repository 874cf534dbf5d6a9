import { closed, type Schema } from "../../src/system/parsing/schema.ts";
import type { Tree } from "./tree.ts";

interface Hook {
  command: string;
  args?: string[];
  timeout: number;
  statusMessage?: string;
  asyncRewake?: boolean;
}

const TEXT: Schema = { type: "string" };
const COMMON: Record<string, Schema> = {
  type: { enum: ["command"] },
  command: TEXT,
  timeout: { type: "integer", minimum: 1 },
};
const HOSTS = {
  claude: {
    root: "CLAUDE_PLUGIN_ROOT",
    keys: {
      ...COMMON,
      statusMessage: TEXT,
      args: { type: "array", items: TEXT },
      asyncRewake: { type: "boolean" },
      rewakeMessage: TEXT,
      rewakeSummary: TEXT,
    },
  },
  codex: { root: "PLUGIN_ROOT", keys: { ...COMMON, statusMessage: TEXT } },
} satisfies Record<string, { root: string; keys: Record<string, Schema> }>;
/** The gate gives up after 14 minutes, and must do so before its host does. */
const STOP_SECONDS = 900;

export async function checkHooks(tree: Tree): Promise<void> {
  for (const [host, { root, keys }] of Object.entries(HOSTS)) {
    const groups: Schema = {
      type: "array",
      items: closed({ hooks: { type: "array", items: closed(keys, Object.keys(COMMON)) } }, ["hooks"]),
    };
    // Codex ignores an event that it does not know, without a word.
    const schema = closed({ hooks: closed({ SessionStart: groups, UserPromptSubmit: groups, Stop: groups }) }, [
      "hooks",
    ]);
    await tree.each([`hooks/${host}.json`], (file) => {
      for (const [event, list] of Object.entries(
        tree.json<{ hooks: Record<string, { hooks: Hook[] }[]> }>(file, schema)?.hooks ?? {},
      )) {
        for (const { command, args, timeout, statusMessage, asyncRewake } of list.flatMap((group) => group.hooks)) {
          // A shell needs the quotes, since the plugin's path may have spaces.
          const entry = `\${${root}}/dist/tandem.mjs`;
          const expected = `node ${args ? entry : `"${entry}"`} hook --host ${host}`;
          if (![command, ...(args ?? [])].join(" ").startsWith(expected)) {
            tree.report(file, [event, "command"], `the command must be: ${expected}`);
          }
          if (event === "Stop" && timeout < STOP_SECONDS) {
            tree.report(file, [event, "timeout"], `the gate needs a timeout of ${STOP_SECONDS} seconds.`);
          }
          if (event === "Stop" && !asyncRewake && !statusMessage?.includes("Tandem")) {
            tree.report(file, [event, "statusMessage"], "the gate must name Tandem while the user waits for it.");
          }
        }
      }
    });
  }
}
