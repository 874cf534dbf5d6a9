/** The commands that have a skill in both hosts. */
export const SKILLS = [
  "adversarial-review",
  "ask",
  "batch",
  "cancel",
  "fix",
  "prove",
  "rescue",
  "result",
  "review",
  "setup",
  "status",
  "transfer",
];

const SKILL_PREFIXES: Record<string, string> = { claude: "/tandem:", codex: "$tandem:" };
/** Text in double quotes is a name or a value that someone else chose, and is passed over. */
const COMMAND = /"(?:[^"\\\n]|\\.)*"|(: |\b[Rr]un )?`tandem ([a-z-]+)([^`\n]*)`/g;

/** Tandem's own text for a host, where no `tandem` need be installed: it names a skill, or says what to ask for. */
export function withHostSteps(text: string, host: string): string {
  return text.replace(COMMAND, (match, lead: string = "", name: string | undefined, rest: string) => {
    if (!name) return match;
    const prefix = SKILL_PREFIXES[host];
    if (prefix && SKILLS.includes(name) && !rest.includes("--help")) return `${lead}\`${prefix}${name}${rest}\``;
    const asking = { ": ": ": ask for ", "Run ": "Ask for ", "run ": "ask for " }[lead] ?? "";
    return `${asking}Tandem's \`${name}${rest}\``;
  });
}

/** A command that ends a line, after a colon, needs no backticks to set it off. */
export function withBareCommands(text: string): string {
  return text.replace(/(:\s+)`(tandem [^`\n]+)`$/gm, "$1$2");
}
