const QUOTED = String.raw`"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'`;
const SLASHES = String.raw`//.*|/\*[^]*?\*/`;
const BACKTICKS = "`(?:\\\\[^]|[^`\\\\])*`";
const REGEX_LITERAL = String.raw`(?<=[(,=:!&|?]\s{0,3})/(?![*/])(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+/`;

/** A larger file is not written by hand, and one long string in it could overflow a pattern's stack. */
export const MAX_CHARACTERS = 500_000;

export interface Language {
  /** The extensions of the files that can use one another's names. */
  extensions: string[];
  /** Matches a comment, in its first group, or a string. */
  notCode: RegExp;
}

function language(extensions: string, comments: string, ...strings: string[]): Language {
  return {
    extensions: extensions.split(" "),
    notCode: new RegExp(`(${comments})|${[...strings, QUOTED].join("|")}`, "g"),
  };
}

export const JAVASCRIPT = language("ts tsx js jsx mts cts mjs cjs vue svelte", SLASHES, BACKTICKS, REGEX_LITERAL);

const LANGUAGES = [
  JAVASCRIPT,
  language("py pyi", "#.*", `"""[^]*?"""`, "'{3}[^]*?'{3}"),
  language("go", SLASHES, "`[^`]*`"),
  language("php", `${SLASHES}|#.*`),
  language("lua", String.raw`--\[\[[^]*?\]\]|--.*`),
  ...["c h cc cpp cxx hh hpp m mm", "java kt kts scala groovy", "rs", "cs", "swift", "dart", "zig"].map((group) =>
    language(group, SLASHES, `"""[^]*?"""`),
  ),
  ...["rb", "sh bash zsh", "ex exs", "pl pm", "r R", "jl"].map((group) => language(group, "#.*")),
];

export function languageOf(file: string): Language | undefined {
  return LANGUAGES.find(({ extensions }) => extensions.includes(file.slice(file.lastIndexOf(".") + 1)));
}

/** The text with spaces for its comments and strings. Everything keeps its offset, and `${…}` in a template stays. */
export function codeOnly(text: string, { notCode }: Language): string {
  return text.replace(notCode, (match) =>
    match.replace(match.startsWith("`") ? /(\$\{[^{}"'`]*\})|[^\n]/g : /()[^\n]/g, (_, code) => code || " "),
  );
}

/** The numbers of the lines on which a pattern matches. */
export function matchingLines(code: string, pattern: RegExp): number[] {
  return code.split("\n").flatMap((line, index) => (pattern.test(line) ? [index + 1] : []));
}

/** A pattern for a name as a whole word. */
export function word(name: string): string {
  return `(?<![\\w$])${name.replaceAll("$", "\\$")}(?![\\w$])`;
}
