import { posix } from "node:path";
import { lineAt } from "../../src/system/parsing/user-files.ts";
import type { Tree } from "./tree.ts";

/** `generated` holds the files that the build is about to write. */
export async function checkLinks(tree: Tree, generated: string[]): Promise<void> {
  await tree.each(tree.list("**/*.md"), (file) => {
    const text = withoutCode(tree.read(file));
    for (const { 1: link = "", index } of text.matchAll(/\]\((?![a-z]+:)([^)\s]+)\)/g)) {
      const [path, anchor] = link.split("#");
      const target = path ? posix.join(posix.dirname(file), decodeURI(path)) : file;
      if (generated.includes(target) && !tree.has(target)) continue;
      if (target.startsWith("..") || !tree.has(target)) {
        tree.report(file, lineAt(text, index), `the link ${link} leads to no file of this project.`);
      } else if (anchor && !anchorsOf(tree.read(target)).includes(anchor)) {
        tree.report(file, lineAt(text, index), `${target} has no heading for #${anchor}.`);
      }
    }
  });
}

function withoutCode(text: string): string {
  return text.replace(/^```.*?^```|`[^`\n]*`/gms, (code) => code.replace(/[^\n]/g, " "));
}

function anchorsOf(text: string): string[] {
  return [...text.matchAll(/^#+ (.*)$/gm)].map(([, heading = ""]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}
