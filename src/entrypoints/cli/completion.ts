import { COMMANDS, COMMON_FLAGS } from "../../contract/commands.ts";
import { FIELDS, type FieldName, flagOf } from "../../contract/fields.ts";
import { listJobs } from "../../jobs/lookup.ts";
import { usage } from "../../system/errors.ts";
import { isWithin } from "../../system/files/paths.ts";

/** What may come next: words, or what the shell has to look up. */
type Choices = string[] | "jobs" | "files";
/** A shell pattern for "COMMAND PREVIOUS CURRENT". The first rule that matches decides. */
type Rule = [pattern: string, choices: Choices];

const SCRIPTS: Record<string, (rules: Rule[]) => string> = { bash, zsh, fish };
const JOBS = "tandem completion jobs 2>/dev/null";

/** A shell's completion script, or with `jobs`, the ids that such a script offers. */
export function completion([shell = "", ...more]: string[], cwd: string): string {
  if (shell === "jobs") {
    const jobs = listJobs().filter(({ workspace }) => workspace && isWithin(workspace, cwd));
    return jobs.map(({ id }) => id).join("\n");
  }
  const script = Object.hasOwn(SCRIPTS, shell) && more.length === 0 && SCRIPTS[shell];
  if (!script) throw usage("Name one shell. Usage: `tandem completion bash|zsh|fish`");
  return script(rules());
}

function rules(): Rule[] {
  const commands = Object.entries(COMMANDS);
  const flags = [...new Set([...COMMON_FLAGS, ...commands.flatMap(([, command]) => command.flags)])];
  return [
    [" *", [...Object.keys(COMMANDS), "completion", "mcp", "--help", "--version"]],
    ["completion completion *", Object.keys(SCRIPTS)],
    ...flags.flatMap((flag): Rule[] => (FIELDS[flag].placeholder ? [[`* ${flagOf(flag)} *`, choicesFor(flag)]] : [])),
    ...commands.flatMap(([name, { flags: own, positionals }]): Rule[] => [
      [`${name} * -*`, [...own, ...COMMON_FLAGS, "help"].map(flagOf)],
      [`${name} *`, positionals[0] ? choicesFor(positionals[0]) : []],
    ]),
  ];
}

function choicesFor(field: FieldName): Choices {
  const { placeholder = "", schema } = FIELDS[field];
  if (field === "with") return ["codex", "claude", "gemini", "opencode"];
  if (placeholder === "JOB") return "jobs";
  return ["FILE", "DIR", "PATHSPEC"].includes(placeholder) ? "files" : (schema.enum ?? []).map(String);
}

function bash(all: Rule[]): string {
  const action = (choices: Choices): string =>
    choices === "files" ? "compopt -o default 2>/dev/null" : `words="${wordsOf(choices)}"`;
  return `_tandem() {
  local current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]} name= words=
  ((COMP_CWORD > 1)) && name=\${COMP_WORDS[1]}
  case "$name $previous $current" in
${cases(all, action)}
  esac
  COMPREPLY=($(compgen -W "$words" -- "$current"))
}
complete -F _tandem tandem`;
}

function zsh(all: Rule[]): string {
  return `#compdef tandem
_tandem() {
  local name=
  ((CURRENT > 2)) && name=$words[2]
  case "$name $words[CURRENT-1] $words[CURRENT]" in
${cases(all, (choices) => (choices === "files" ? "_files" : `compadd -- ${wordsOf(choices)}`))}
  esac
}
if [[ $funcstack[1] == _tandem ]]; then _tandem "$@"; else compdef _tandem tandem; fi`;
}

function fish(all: Rule[]): string {
  const action = (choices: Choices): string =>
    choices === "files"
      ? '__fish_complete_path "$current"'
      : choices === "jobs"
        ? JOBS
        : `printf '%s\\n' ${choices.join(" ")}`;
  return `function __tandem_complete
  set -l words (commandline -opc)
  set -l current (commandline -ct)
  switch "$words[2] $words[-1] $current"
${all.map(([pattern, choices]) => `    case '${pattern}'; ${action(choices)}`).join("\n")}
  end
end
complete -c tandem -f -a '(__tandem_complete)'`;
}

function cases(all: Rule[], action: (choices: Choices) => string): string {
  return all.map(([pattern, choices]) => `    ${pattern.replaceAll(" ", "\\ ")}) ${action(choices)} ;;`).join("\n");
}

function wordsOf(choices: Choices): string {
  return Array.isArray(choices) ? choices.join(" ") : `$(${JOBS})`;
}
