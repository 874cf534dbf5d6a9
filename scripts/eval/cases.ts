import { existsSync, mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { type Schema, violations } from "../../src/system/parsing/schema.ts";
import { FileError, parseJson, readUserFile } from "../../src/system/parsing/user-files.ts";
import { runProgram } from "../../src/system/processes/programs.ts";

/** The change `base..head` in a repository: GitHub's `owner/name`, a URL or a path. */
export interface ReviewCase {
  id: string;
  repository: string;
  base: string;
  head: string;
}

const COMMIT: Schema = { type: "string", pattern: "^[0-9a-f]{40,64}$", examples: ["a commit's whole id"] };
const CASES: Schema = {
  type: "array",
  minItems: 1,
  items: {
    type: "object",
    properties: { id: { type: "string" }, repository: { type: "string" }, base: COMMIT, head: COMMIT },
    required: ["id", "repository", "base", "head"],
  },
};

export function readCases(file: string): ReviewCase[] {
  const cases = parseJson(readUserFile(file), file);
  const [violation] = violations(CASES, cases);
  if (violation) throw new FileError(file, 1, violation.message);
  return (cases as ReviewCase[]).map((change) => {
    const path = resolve(dirname(file), change.repository);
    const url = change.repository.replace(/^[\w.-]+\/[\w.-]+$/, "https://github.com/$&.git");
    return { ...change, repository: existsSync(path) ? path : url };
  });
}

/** A repository of two commits, `main` and the change, so that no reviewer can see what was fixed afterwards. */
export async function checkOut({ repository, base, head }: ReviewCase, folder: string): Promise<string> {
  mkdirSync(folder);
  const git = async (args: string[], input?: string): Promise<string> => {
    const identity = [
      "-c",
      "user.name=author",
      "-c",
      "user.email=author@example.invalid",
      "-c",
      "commit.gpgSign=false",
    ];
    const { code, stdout, stderr } = await runProgram(["git", ...identity, ...args], { cwd: folder, input });
    if (code !== 0) throw new Error(`git ${args[0]} failed: ${stderr.trim()}`);
    return stdout.toString().trim();
  };
  await git(["init", "--quiet"]);
  await git(["fetch", "--quiet", "--no-tags", "--no-write-fetch-head", "--depth=250", "--", repository, base, head]);
  const subjects = await git(["log", "--reverse", "--no-merges", "--format=%s", `${base}..${head}`]);
  const first = await git(["commit-tree", `${base}^{tree}`], "base");
  await git(["update-ref", "refs/heads/main", first]);
  await git([
    "checkout",
    "--quiet",
    "--force",
    "-b",
    "change",
    await git(["commit-tree", `${head}^{tree}`, "-p", first], subjects),
  ]);
  return folder;
}
