import { attempt, refusal, TandemError, usage } from "../system/errors.ts";
import { findPrograms, runProgram } from "../system/processes/programs.ts";
import { oneLine } from "../system/text/format.ts";
import { redact } from "../system/text/secrets.ts";
import { formatDuration } from "../system/time.ts";

/** Where requests go. Without a host, `gh` chooses one, and fills `{owner}/{repo}` in from the remotes of `cwd`. */
export interface Endpoint {
  cwd: string;
  host?: string;
  path: string;
}

export interface Reply<T> {
  status: number;
  /** Each on a line of its own. */
  headers: string;
  body: T;
}

interface Problem {
  message?: string;
  errors?: (string | { message?: string })[];
}

const TIMEOUT_MS = 120_000;

export async function get<T>(endpoint: Endpoint): Promise<T> {
  return accepted(await send<T>(endpoint));
}

/** Every page of a list. */
export async function list<T>(endpoint: Endpoint, query = "?per_page=100"): Promise<T[]> {
  const reply = await send<T[]>({ ...endpoint, path: endpoint.path + query });
  const next = /^link:.*<[^>?]*(\?[^>]*)>; *rel="next"/im.exec(reply.headers)?.[1];
  return [...accepted(reply), ...(next ? await list<T>(endpoint, next) : [])];
}

/** One request through the user's own `gh`, which holds the login. With a payload it is a POST. */
export async function send<T>({ cwd, host, path }: Endpoint, payload?: object): Promise<Reply<T>> {
  if (findPrograms("gh").length === 0) {
    throw new TandemError(
      "not_installed",
      "Pull requests need GitHub's CLI, and gh was not found. Install it from https://cli.github.com, then run `gh auth login`.",
    );
  }
  const flags = [...(host ? ["--hostname", host] : []), ...(payload ? ["--method", "POST", "--input", "-"] : [])];
  const { code, stdout, stderr } = await runProgram(["gh", "api", "--include", ...flags, path], {
    cwd,
    env: { ...process.env, GH_FORCE_TTY: undefined, CLICOLOR_FORCE: undefined, NO_COLOR: "1" },
    input: payload && JSON.stringify(payload),
    timeout: TIMEOUT_MS,
  });
  const [, status, headers = "", body = ""] = /^HTTP\S* (\d+)(.*?)\r?\n\r?\n(.*)/s.exec(stdout.toString()) ?? [];
  if (status) return { status: Number(status), headers, body: attempt(() => JSON.parse(body)) };
  const said = oneLine(redact(stderr), 300) || "no answer in time";
  if (code === 4) throw notSignedIn();
  if (/placeholder/.test(said)) throw usage(`gh cannot tell the repository, so give the pull request's URL: ${said}`);
  throw new TandemError("network", `gh could not reach GitHub (${said}). Check the connection, and try again.`);
}

/** The body of a reply that reports success. */
export function accepted<T>({ status, headers, body }: Reply<T>): T {
  if (status < 300 && body) return body;
  const { message = "", errors = [] } = (body ?? {}) as Problem;
  const details = errors.map((error) => (typeof error === "string" ? error : error.message));
  const said = oneLine([`${status} ${message}`, ...details].filter(Boolean).join(": "), 300);
  const header = (name: string): number => Number(new RegExp(`^${name}: *(\\d+)`, "im").exec(headers)?.[1]);
  if (status === 401) throw notSignedIn();
  if (status === 429 || (status === 403 && /rate limit/i.test(message))) {
    const untilReset = header("x-ratelimit-remaining") === 0 && header("x-ratelimit-reset") * 1000 - Date.now();
    const wait = formatDuration(header("retry-after") * 1000 || untilReset || 60_000);
    throw new TandemError("quota", `GitHub's rate limit has been reached. Try again in ${wait}.`);
  }
  if (status === 404) {
    throw usage("GitHub has no such pull request, or your login cannot see it. Check it with `gh pr view`.");
  }
  if (status === 403) throw refusal(`GitHub refused (${said}). Check the token's rights with \`gh auth status\`.`);
  if (status === 422) throw refusal(`GitHub turned the review down (${said}). Nothing was posted.`);
  throw new TandemError("network", `GitHub gave no usable answer (${said}). Try again: nothing is posted twice.`);
}

function notSignedIn(): TandemError {
  return new TandemError(
    "auth",
    "gh is not signed in, or its login has expired. Run `gh auth login`, or set GH_TOKEN.",
  );
}
