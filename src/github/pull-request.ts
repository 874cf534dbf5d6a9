import { gitLine, type Repository, tryGit } from "../git/repository.ts";
import type { Target } from "../git/target.ts";
import { TandemError, usage } from "../system/errors.ts";
import { oneLine } from "../system/text/format.ts";
import { redact } from "../system/text/secrets.ts";
import { type Endpoint, get } from "./api.ts";

/** The fields that Tandem reads of GitHub's pull request. */
export interface Pull {
  html_url: string;
  number: number;
  title: string;
  body: string | null;
  user: { login: string } | null;
  head: { sha: string };
  base: { sha: string; repo: { full_name: string; clone_url: string } };
}

const PULL_URL = /^https?:\/\/(?:www\.)?([\w.-]+)\/(\w[\w.-]*\/(?!\.\.?\/)[\w.-]+)\/pull\/(\d+)(?:[/?#].*)?$/i;
const FETCH_TIMEOUT_MS = 600_000;
// With no destination and no refmap, a fetch adds objects and nothing else.
const FETCH = [
  ...["-c", "credential.helper=!gh auth git-credential", "fetch", "--quiet", "--refmap=", "--no-write-fetch-head"],
  ...["--no-tags", "--no-prune", "--no-recurse-submodules", "--no-auto-gc", "--no-write-commit-graph", "--"],
];

/** Fetches a pull request's commits, and moves none of the user's refs or files. */
export async function pullRequestTarget(repository: Repository, reference: string): Promise<Target> {
  const pull = await get<Pull>(await pullEndpoint(repository, reference));
  const { number, html_url: url, title, body, head } = pull;
  await fetchCommits(repository, pull);
  const base = await gitLine(repository, ["merge-base", "--", pull.base.sha, head.sha]);
  if (!base) {
    throw usage(
      `Pull request ${number} and its base share no history here. In a shallow clone, run \`git fetch --unshallow\`.`,
    );
  }
  return {
    description: `pull request #${number}`,
    base,
    head: head.sha,
    purpose: `${title}\n\n${body ?? ""}`.trim(),
    pullRequest: { url, number, head: head.sha },
  };
}

/** Where the API has the pull request with this number or URL. */
export async function pullEndpoint(repository: Repository, reference: string): Promise<Endpoint> {
  const cwd = repository.root;
  if (/^#?\d+$/.test(reference)) return { cwd, path: `repos/{owner}/{repo}/pulls/${reference.replace("#", "")}` };
  const [, host, name, number] = PULL_URL.exec(reference.toLowerCase()) ?? [];
  if (!host) throw usage(`--pr takes a pull request's number or URL, and "${oneLine(reference, 80)}" is neither.`);
  // gh would send an Enterprise token to any host that it is given.
  const hosts = (await remotesOf(repository)).map(({ url }) => /^(?:\w+:\/\/)?(?:[^/@]*@)?([^/:]+)/.exec(url)?.[1]);
  if (!["github.com", process.env.GH_HOST?.toLowerCase(), ...hosts].includes(host)) {
    throw usage(`${host} is not the host of any remote of this repository. If it is your GitHub, set GH_HOST to it.`);
  }
  return { cwd, host, path: `repos/${name}/pulls/${number}` };
}

/** The base repository holds a fork's commits too. The user's own remote for it comes first, since it has their login. */
async function fetchCommits(repository: Repository, { number, head, base }: Pull): Promise<void> {
  const isBase = ({ url }: { url: string }): boolean =>
    /([^/:]+\/[^/]+?)(\.git)?\/?$/.exec(url)?.[1] === base.repo.full_name.toLowerCase();
  const remotes = (await remotesOf(repository)).filter(isBase).map(({ name }) => name);
  let reason: string | undefined;
  for (const source of [...remotes, base.repo.clone_url]) {
    const fetched = await tryGit(repository, [...FETCH, source, head.sha, base.sha], { timeout: FETCH_TIMEOUT_MS });
    if (fetched.code === 0) return;
    reason ??= oneLine(redact(fetched.stderr), 300);
  }
  throw new TandemError(
    "network",
    `git could not fetch pull request ${number} (${reason || "no answer in time"}). Check that \`git fetch\` works here.`,
  );
}

async function remotesOf(repository: Repository): Promise<{ name: string; url: string }[]> {
  const lines = (await gitLine(repository, ["config", "--get-regexp", "^remote\\..*\\.url$"])) ?? "";
  return [...lines.matchAll(/^remote\.(.+?)\.url (.*)/gm)].map(([, name = "", url = ""]) => ({
    name,
    url: url.toLowerCase(),
  }));
}
