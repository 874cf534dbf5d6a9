import { once } from "node:events";
import { mkdtempSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import type { Lab } from "./lab.ts";
import type { Body } from "./script.ts";

// A stand-in for the parts of GitHub's REST API that Tandem uses, after its reference pages on pull requests, reviews,
// review comments, pagination and rate limits. `gh` speaks plain HTTP to this one host name, here through a proxy setting.
const HOST = "github.localhost";
const TOKEN = "dummy-token-for-the-stand-in";
const MAX_BODY = 65_536;

export const PULL_URL = `http://${HOST}/acme/shop/pull/7`;

export interface Answer {
  status: number;
  body: unknown;
  headers?: Record<string, string>;
}

export class GitHub {
  readonly reviews: Body[] = [];
  readonly comments: Body[] = [];
  readonly requests: string[] = [];
  /** The repository acme/shop, in which refs/pull/7/head is a pull request from a fork. */
  readonly origin: string;
  user = { login: "ann", type: "User" };
  pull = { title: "Add the mean price", body: "For the checkout page." };
  pageSize = 100;
  /** Answers in the API's place, if it returns something. */
  intercept: (request: string, payload: Body) => Answer | undefined = () => undefined;
  readonly #lab: Lab;

  /** Makes the lab's repository a clone of acme/shop, and points its `gh` and git here. */
  static async start(lab: Lab): Promise<GitHub> {
    const github = new GitHub(lab);
    const server = createServer((request, response) => void github.#serve(request, response));
    await once(server.listen(0, "127.0.0.1"), "listening");
    lab.beforeClose.push(() => server.close());
    const proxy = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    Object.assign(lab.env, { GH_HOST: HOST, GH_TOKEN: TOKEN, GH_NO_UPDATE_NOTIFIER: "1" });
    Object.assign(lab.env, { HTTP_PROXY: proxy, HTTPS_PROXY: proxy, NO_PROXY: "127.0.0.1" });
    return github;
  }

  private constructor(lab: Lab) {
    this.#lab = lab;
    this.origin = join(lab.root, "github", "acme", "shop.git");
    lab.git("clone", "--quiet", "--bare", "--no-local", lab.repo, this.origin);
    this.git("config", "uploadpack.allowReachableSHA1InWant", "true");
    lab.git("config", "--global", `url.${join(lab.root, "github")}/.insteadOf`, `http://${HOST}/`);
    // In place of ssh, the command for the other side runs here.
    lab.git("config", "--global", "core.sshCommand", `cd "${lab.root}/github" && sh -c 'eval "$1"'`);
    lab.git("config", "--global", "ssh.variant", "simple");
    lab.git("remote", "add", "origin", `git@${HOST}:acme/shop.git`);
  }

  git(...args: string[]): string {
    return this.#lab.git("--git-dir", this.origin, ...args);
  }

  /** Commits on top of `from`, away from the lab's repository, and pushes that. A null removes the file. */
  push(ref: string, files: Record<string, string | null>, from = "main"): string {
    const fork = mkdtempSync(join(this.#lab.root, "fork-"));
    const git = (...args: string[]): string => this.#lab.git("-C", fork, ...args);
    this.#lab.git("clone", "--quiet", "--shared", this.origin, fork);
    git("checkout", "--quiet", this.git("rev-parse", from));
    for (const [name, content] of Object.entries(files)) {
      if (content === null) git("rm", "--quiet", name);
      else this.#lab.write({ [name]: content }, fork);
    }
    git("add", "--all");
    git("commit", "--quiet", "--message", "Change");
    git("push", "--quiet", "--force", "origin", `HEAD:${ref}`);
    return git("rev-parse", "HEAD");
  }

  async #serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const url = new URL(request.url as string);
    const [line, payload] = [`${request.method} ${url.pathname}`, JSON.parse((await text(request)) || "{}")];
    this.requests.push(line);
    const { status, body, headers } = request.headers.authorization?.endsWith(TOKEN)
      ? (this.intercept(line, payload) ?? this.#answer(line, url, payload))
      : { status: 401, body: { message: "Bad credentials" }, headers: {} };
    response.writeHead(status, { "content-type": "application/json", ...headers }).end(JSON.stringify(body));
  }

  #answer(line: string, url: URL, payload: Body): Answer {
    switch (line.replace("/repos/acme/shop/pulls/7", "pull")) {
      case "GET /user":
        return this.user.type === "Bot"
          ? { status: 403, body: { message: "Resource not accessible by integration" } }
          : { status: 200, body: this.user };
      case "GET pull": {
        const repo = (full_name: string): Body => ({ full_name, clone_url: `http://${HOST}/${full_name}.git` });
        const head = { sha: this.git("rev-parse", "refs/pull/7/head"), ref: "mean", repo: repo("bob/shop") };
        const base = { sha: this.git("rev-parse", "main"), ref: "main", repo: repo("acme/shop") };
        return {
          status: 200,
          body: { ...this.pull, number: 7, html_url: PULL_URL, user: { login: "bob" }, head, base },
        };
      }
      case "GET pull/files":
        return this.#page(url, this.#files("refs/pull/7/head"));
      case "GET pull/reviews":
        return this.#page(url, this.reviews);
      case "GET pull/comments":
        return this.#page(url, this.comments);
      case "POST pull/reviews":
        return this.#createReview(payload);
      default:
        return { status: 404, body: { message: "Not Found" } };
    }
  }

  #page(url: URL, all: Body[]): Answer {
    const size = Math.min(this.pageSize, Number(url.searchParams.get("per_page") ?? 30));
    const page = Number(url.searchParams.get("page") ?? 1);
    const link = (rel: string, to: number): string =>
      `<${url.origin}${url.pathname}?per_page=${size}&page=${to}>; rel="${rel}"`;
    const links = [page > 1 && link("prev", page - 1), page * size < all.length && link("next", page + 1)];
    const headers = { link: [...links, link("first", 1)].filter(Boolean).join(", ") };
    return { status: 200, body: all.slice((page - 1) * size, page * size), headers };
  }

  #files(commit: string): Body[] {
    return this.git("diff", "-M", `main...${commit}`)
      .split(/^diff --git /m)
      .slice(1)
      .map((section) => {
        const [, before, filename] = /^a\/(.*) b\/(.*)/.exec(section) ?? [];
        const patch = /^@@ .*/ms.exec(section)?.[0].replace(/\n$/, "");
        return { filename, patch, ...(before !== filename && { previous_filename: before }) };
      });
  }

  #createReview({ comments = [], ...review }: Body): Answer {
    const refuse = (error: string): Answer => ({
      status: 422,
      body: { message: "Unprocessable Entity", errors: [error] },
    });
    if (!this.git("rev-list", "main..refs/pull/7/head").includes(review.commit_id)) {
      return refuse("The commitOID is not part of the pull request");
    }
    if ([review, ...comments].some(({ body }) => body.length > MAX_BODY)) {
      return refuse(`Body is too long (maximum is ${MAX_BODY} characters)`);
    }
    const files = this.#files(review.commit_id);
    const isInOneHunk = ({ path, side, line, start_line = line }: Body): boolean =>
      [...(files.find(({ filename }) => filename === path)?.patch ?? "").matchAll(/^@@ -(\S+) \+(\S+)/gm)].some(
        (hunk) => {
          const [first, length = 1] = hunk[side === "LEFT" ? 1 : 2].split(",").map(Number);
          return first <= start_line && start_line <= line && line < first + length;
        },
      );
    if (!comments.every(isInOneHunk)) return refuse("Pull request review thread line must be part of the diff");
    const id = this.reviews.length + 1;
    this.reviews.push({ ...review, id, user: this.user, html_url: `${PULL_URL}#pullrequestreview-${id}` });
    this.comments.push(...comments.map((comment: Body) => ({ ...comment, user: this.user })));
    return { status: 200, body: this.reviews.at(-1) };
  }
}
