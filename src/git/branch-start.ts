import { gitLine, type Repository } from "./repository.ts";

/** A main branch, and how far the current one has gone since it left that. */
export interface BranchStart {
  name: string;
  commits: number;
}

const MAIN_BRANCHES = ["main", "master"];
const LOCAL_BRANCHES = [...MAIN_BRANCHES, "trunk", "develop"];

/**
 * The branches that this one may have started from, nearest first. A fork has `upstream` beside `origin`, and a local
 * `main` is often behind both, so no fixed order is right.
 */
export async function branchStarts(repository: Repository): Promise<BranchStart[]> {
  const patterns = ["refs/heads", ...["HEAD", ...LOCAL_BRANCHES].map((name) => `refs/remotes/*/${name}`)];
  const format = "--format=%(HEAD)|%(refname) %(upstream)";
  const lines = ((await gitLine(repository, ["for-each-ref", format, ...patterns])) ?? "").split("\n");
  const refs = lines.map((line) => line.slice(line.indexOf("|") + 1).split(" "));
  const [current = "", tracked = ""] = (refs[lines.findIndex((line) => line.startsWith("*"))] ?? []).map(shortName);
  const existing = refs.map(([ref = ""]) => shortName(ref));
  const remotes = refs.flatMap(([ref = ""]) => (ref.startsWith("refs/remotes/") ? [shortName(ref)] : []));
  // `develop` may start from `main`, but not the other way round.
  const locals = LOCAL_BRANCHES.slice(
    0,
    LOCAL_BRANCHES.includes(current) ? LOCAL_BRANCHES.indexOf(current) : undefined,
  );
  const names = [
    ...remotes.sort((a, b) => preference(a) - preference(b)),
    ...locals.filter((name) => existing.includes(name)),
    ...((await wasMadeFrom(repository, current, tracked)) ? [tracked] : []),
  ];

  const counted = await Promise.all(
    names.map(async (name) => ({
      name,
      commits: Number(await gitLine(repository, ["rev-list", "--count", `${name}..HEAD`, "--"])),
    })),
  );
  // A side branch that holds all of this one has merged it, or is its copy on a remote.
  const isMain = (name: string): boolean => ["HEAD", ...MAIN_BRANCHES].includes(name.split("/").at(-1) as string);
  const distance = ({ name, commits }: BranchStart): number => (commits === 0 && !isMain(name) ? 1e9 : commits);
  const starts = counted.filter(({ commits }) => commits >= 0).sort((a, b) => distance(a) - distance(b));
  return LOCAL_BRANCHES.includes(current) ? [...starts, { name: current, commits: 0 }] : starts;
}

/** A branch may track one of another name because it was made from that, or because it was pushed there. */
async function wasMadeFrom(repository: Repository, branch: string, tracked: string): Promise<boolean> {
  if (!tracked || tracked.endsWith(`/${branch}`)) return false;
  const log = await gitLine(repository, [
    "log",
    "--walk-reflogs",
    "--no-show-signature",
    "--format=%gs",
    `refs/heads/${branch}`,
    "--",
  ]);
  const source = /^branch: Created from (.*)$/m.exec(log ?? "")?.[1] ?? "";
  return shortName(source) === tracked && !log?.includes("Branch: renamed");
}

function preference(name: string): number {
  return (name.startsWith("origin/") ? 0 : name.startsWith("upstream/") ? 2 : 4) + (name.endsWith("/HEAD") ? 0 : 1);
}

function shortName(ref: string): string {
  return ref.replace(/^refs\/(heads|remotes)\//, "");
}
