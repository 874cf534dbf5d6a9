import { COMMANDS, COMMON_FLAGS, type CommandName, commandNamed, synopsis } from "../../contract/commands.ts";
import { FIELDS, type FieldName, flagOf } from "../../contract/fields.ts";
import { usage } from "../../system/errors.ts";
import { suggestion } from "../../system/text/format.ts";

export interface Arguments {
  name: CommandName;
  /** Not checked yet, except that the command has them. */
  fields: Record<string, unknown>;
  /** The field whose argument is `-`. */
  fromInput?: FieldName;
}

/** A sentence is text even if it starts with dashes. */
const FLAG = /^(--?[a-zA-Z][^\s=]*)(?:=(.*))?$/s;
const NUMBERS = /^\d{1,3}(,\d{1,3})*,?$/;
const JOB_ID = new RegExp(`^(${Object.keys(COMMANDS).join("|")})-\\w*$`);

export function parseArguments(argv: string[]): Arguments {
  const words: string[] = [];
  const flags: [flag: string, value: string | undefined][] = [];
  const fieldOf = (flag: string): FieldName | undefined =>
    (Object.keys(FIELDS) as FieldName[]).find((field) => flagOf(field) === flag);
  for (const rest = [...argv]; rest.length > 0; ) {
    const word = rest.shift() as string;
    const [, flag, value] = FLAG.exec(word) ?? [];
    const field = flag && fieldOf(flag);
    const takesNext =
      field && FIELDS[field].placeholder && value === undefined && rest[0] !== "--" && !FLAG.test(rest[0] ?? "");
    if (word === "--") words.push(...rest.splice(0));
    else if (flag) flags.push([flag, takesNext ? rest.shift() : value]);
    else words.push(word);
  }

  const [first, ...positionals] = words;
  if (first === "mcp") throw usage("`tandem mcp` takes no arguments.");
  if (first === undefined) throw usage("The command is missing. `tandem --help` lists them.");
  const name = commandNamed(first);
  const allowed = [...COMMANDS[name].flags, ...COMMON_FLAGS];
  const fields: Record<string, unknown> = {};
  for (const [flag, value] of flags) {
    const field = fieldOf(flag);
    const owner = field ? undefined : allowed.find((other) => FIELDS[other].schema.enum?.includes(flag.slice(2)));
    if (owner) throw usage(`Unknown flag ${flag}. Did you mean ${flagOf(owner)} ${flag.slice(2)}?`);
    if (!field || !allowed.includes(field)) {
      throw usage(
        `Unknown flag ${flag} for ${name}.${suggestion(flag, allowed.map(flagOf)) || ` \`tandem ${name} --help\` lists its flags.`}`,
      );
    }
    const { type } = FIELDS[field].schema;
    if ((type === "boolean") !== (value === undefined)) {
      throw usage(`${flag} ${type === "boolean" ? "takes no value" : "needs a value"}.`);
    }
    if (type === "string" && field in fields && fields[field] !== value) throw usage(`${flag} is given twice.`);
    fields[field] = type === "array" ? [...((fields[field] as string[]) ?? []), value] : (value ?? true);
  }

  for (const field of COMMANDS[name].positionals) {
    const taken = positionals.splice(0, wordsFor(field, name, positionals, fields));
    if (taken.length > 0) fields[field] = FIELDS[field].schema.type === "array" ? taken : taken.join(" ");
  }
  if (positionals.length > 0) throw usage(`Unexpected argument "${positionals[0]}". Usage: \`${synopsis(name)}\``);
  return {
    name,
    fields,
    fromInput: (["file", "prompt", "prompt_file"] as const).find((field) => fields[field] === "-"),
  };
}

/** How many of the remaining words are a field's. A job may be left out, as in `fix 2` and `send "go on"`. */
function wordsFor(field: FieldName, name: CommandName, words: string[], fields: Arguments["fields"]): number {
  const { positionals } = COMMANDS[name];
  const [first = ""] = words;
  if (field === "job" && positionals.includes("findings")) return NUMBERS.test(first) ? 0 : 1;
  if (field === "job" && name === "send") return words.length > 1 || fields.prompt_file || JOB_ID.test(first) ? 1 : 0;
  if (field === "findings" && positionals.includes("prompt") && !words.every((word) => NUMBERS.test(word))) {
    // A reason may start with a number, as in `dismiss 2 404 is expected`.
    const reason = words.findIndex((word, index) => index > 0 && !/^[1-9]\d?(,\d+)*,?$/.test(word));
    if (reason > 0) return reason;
  }
  return field === "prompt" || FIELDS[field].schema.type === "array" ? words.length : 1;
}
