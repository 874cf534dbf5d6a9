import { codeOnly, JAVASCRIPT } from "./code-text.ts";

/** A name in a module. `from` is absent for the module's own, and the name `*` is the whole module. */
export interface Binding {
  from?: string;
  name: string;
}

export interface JsModule {
  /** Without comments, strings, and the statements that import. */
  code: string;
  imports: Map<string, Binding>;
  exports: Map<string, Binding>;
  /** The modules of `export * from`. */
  stars: string[];
}

const STATEMENT = /\b(import|export)\s(?:\s{0,9}type\s(?!from\b))?([\w$\s,*]{0,200}(?:\{[^{}]*\}\s{0,50})?)\bfrom\b/g;
const REQUIRE = /\b(?:const|let|var|import)\s+([\w$]+|\{[^{}]*\})\s*=\s*(?:require|await\s+import)\s*\(/g;
const DECLARED =
  /\bexport\s+(default\s+)?(?:(?:declare|abstract|async|const|let|var|function|class|interface|type|enum)\b[\s*]*)+([\w$]+)/g;

/** Reads a module's imports and exports, in the ES and CommonJS forms. */
export function parseModule(text: string): JsModule {
  const code = codeOnly(text, JAVASCRIPT);
  const module: JsModule = { code, imports: new Map(), exports: new Map(), stars: [] };
  const specifierAfter = (match: RegExpMatchArray): { from: string; member?: string } => {
    const end = (match.index ?? 0) + match[0].length;
    const [, from = "", member] = /^\s*["']([^"'\n]+)["'](?:\s*\)\.([\w$]+))?/.exec(text.slice(end, end + 300)) ?? [];
    return { from, member };
  };

  for (const match of code.matchAll(STATEMENT)) {
    const [, keyword, clause = ""] = match;
    const { from } = specifierAfter(match);
    const [outside = "", inside = ""] = clause.split(/[{}]/);
    const bindings = keyword === "import" ? module.imports : module.exports;
    if (outside.trim() === "*") module.stars.push(from);
    for (const [, star, local = ""] of outside.matchAll(/(\*\s*as\s+)?([\w$]+)/g))
      bindings.set(local, { from, name: star ? "*" : "default" });
    for (const [name, local] of pairsIn(inside)) bindings.set(local, { from, name });
  }
  for (const match of code.matchAll(REQUIRE)) {
    const [, target = ""] = match;
    const { from, member } = specifierAfter(match);
    if (!target.startsWith("{")) module.imports.set(target, { from, name: member ?? "*" });
    else if (!member)
      for (const [name, local] of pairsIn(target.slice(1, -1))) module.imports.set(local, { from, name });
  }
  const blank = (statement: string): string => statement.replace(/[^\n]/g, " ");
  module.code = code.replace(STATEMENT, blank).replace(REQUIRE, blank);

  const exported = (as: string, name: string): unknown => module.exports.set(as, module.imports.get(name) ?? { name });
  if (/\bexport\s+default\b|\bmodule\.exports\s*=/.test(code)) exported("default", "default");
  for (const [, isDefault, name = ""] of code.matchAll(DECLARED)) exported(isDefault ? "default" : name, name);
  for (const [, name = ""] of code.matchAll(/(?:\bexport\s+default|\bmodule\.exports\s*=)\s*([\w$]+)\s*;?$/gm))
    exported("default", name);
  for (const [, as = "", name] of code.matchAll(/\bexports\.([\w$]+)\s*=\s*(?:([\w$]+)\s*;?$)?/gm))
    exported(as, name ?? as);
  for (const [, list = ""] of module.code.matchAll(/\bexport\s+(?:type\s+)?\{([^{}]*)\}/g)) {
    for (const [name, as] of pairsIn(list)) exported(as, name);
  }
  for (const [, list = ""] of code.matchAll(/\bmodule\.exports\s*=\s*\{([^{}]*)\}/g)) {
    for (const [as, name] of pairsIn(list)) exported(as, name);
  }
  return module;
}

/** The items of `a, type b as c, d: e`, each as its left and right name. */
function pairsIn(list: string): [string, string][] {
  return list.split(",").flatMap((item): [string, string][] => {
    const [, left, right] = /^\s*(?:type\s+)?([\w$]+)(?:(?:\s+as\s+|\s*:\s*)([\w$]+))?\s*$/.exec(item) ?? [];
    return left ? [[left, right ?? left]] : [];
  });
}
