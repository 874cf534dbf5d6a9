/** The paths that an instruction file imports with `@path`, outside its code spans and blocks. */
export function importsIn(markdown: string): string[] {
  const prose = markdown.replace(/^ *(```|~~~)[\s\S]*?^ *\1|`[^`\n]*`/gm, "");
  return [...prose.matchAll(/(?:^|\s)@((?:\\ |[^\s#\\])+)/g)].map(([, path = ""]) => path.replaceAll("\\ ", " "));
}
