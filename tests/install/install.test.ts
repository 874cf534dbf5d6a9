import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { globSync } from "glob";
import { describe, expect } from "vitest";
import { approveInCodex, host, installPlugin, publish, relay, turn } from "../support/hosts.ts";
import { exists, expectOneLine, FINDING, latch, ROOT, review, test, until, WORKERS } from "../support/index.ts";
import { shellWorker } from "../support/shell-worker.ts";

/** Gives the lab's npm this machine's registry, which a scratch home knows nothing of. */
function online(lab) {
  const setting = (key) => `${key}=${execFileSync("npm", ["config", "get", key], { encoding: "utf8" })}`;
  lab.write({ ".npmrc": `${["registry", "cache"].map(setting).join("")}update-notifier=false\n` }, lab.home);
  for (const name of ["NODE_EXTRA_CA_CERTS", "HTTPS_PROXY", "https_proxy"])
    if (process.env[name]) lab.env[name] = process.env[name];
  lab.env.NO_PROXY = "127.0.0.1";
}

const installed = (lab, name, version = "*") => globSync(`${lab.home}/.${name}/plugins/cache/tandem/tandem/${version}`);

test.for(["npm pack", "a git URL"])(
  "installed from %s, tandem runs a review with a user's agent",
  async (source, { buggy: lab }) => {
    online(lab);
    const origin = publish(lab);
    const packed = async () =>
      join(lab.root, (await host(lab, "npm", "pack", origin, "--pack-destination", lab.root)).trim());
    await host(
      lab,
      "npm",
      "install",
      "--global",
      "--install-links",
      "--prefix",
      join(lab.root, "global"),
      source === "npm pack" ? await packed() : `git+file://${origin}`,
    );
    lab.write({ ".claude/agents/mine.md": "---\nname: mine\ndescription: d\n---\nMY OWN ROLE\n" }, lab.home);

    expect(await host(lab, join(lab.root, "global/bin/tandem"), "review", "--agent", "mine")).toMatch(
      /^1 finding in 1 file/,
    );
    expect([lab.model.requests[0].prompt.includes("MY OWN ROLE"), exists(lab, "packages", lab.state)]).toEqual([
      true,
      false,
    ]);
  },
);

test("a bare clone reviews with no packages, and says clearly when it needs a parser and is offline", async ({
  buggy: lab,
}) => {
  const run = (...args) =>
    lab.run(["node", join(lab.root, "origin/dist/tandem.mjs"), ...args], { env: { npm_config_offline: "true" } });
  publish(lab);
  lab.write({ ".codex/agents/mine.toml": 'name = "mine"' }, lab.home);
  expect((await run("review", "--agent", "security")).stdout).toMatch(/^1 finding/);
  const { stderr, ...failed } = await run("review", "--agent", "mine");
  expect(stderr).toMatch(/^Fetching the parsers/);
  expectOneLine({ ...failed, stderr: stderr.replace(/.*\n/, "") }, 3, /Could not fetch.*online/);
});

test("a bare clone fetches the sandbox at its first use, and not the parsers with it", async ({ lab }) => {
  online(lab);
  shellWorker(lab, "true");
  const tandem = ["node", join(publish(lab), "dist/tandem.mjs")];
  const run = () =>
    lab.run([...tandem, "rescue", "--with", "sh", "--check", "true", "go"], { env: { CLAUDECODE: "1" } });
  const runs = [await run(), await run()];
  expect(runs.map(({ code, stderr }) => [code, stderr.includes("Fetching the sandbox")])).toEqual([
    [0, true],
    [0, false],
  ]);
  expect(readdirSync(join(lab.state, "packages"))).toEqual([expect.stringContaining("sandbox-runtime")]);
});

describe.for(WORKERS)("the plugin in %s", (name) => {
  test("reads a user's YAML and TOML agents, fetching its parsers on first use", async ({ buggy: lab }) => {
    online(lab);
    await installPlugin(lab, name);
    approveInCodex(lab, "review");
    expect(readdirSync(installed(lab, name)[0])).not.toContain("node_modules");
    lab.write(
      {
        ".claude/agents/yaml.md": "---\nname: yaml\ndescription: d\n---\nROLE yaml\n",
        ".codex/agents/toml.toml": 'name = "toml"\ndescription = "d"\ndeveloper_instructions = "ROLE toml"\n',
      },
      lab.home,
    );
    for (const agent of ["yaml", "toml"]) {
      lab.model.script = relay(name, { tandem: "review", input: { agent } }, ({ prompt }) =>
        prompt.includes(`ROLE ${agent}`) ? review(FINDING) : review(),
      );
      const { stdout } = await turn(lab, name, `/tandem:review --agent ${agent}`);
      expect([stdout.includes(FINDING.title), stdout.includes("Fetching the parsers")]).toEqual([
        true,
        agent === "yaml",
      ]);
    }
  });

  test("is updated and removed with the documented commands, and a job that it started goes on", async ({
    buggy: lab,
  }) => {
    await installPlugin(lab, name);
    approveInCodex(lab, "review");
    lab.settings({ limits: { start: "10m" } });
    const reviewer = latch(() => review(FINDING));
    lab.model.script = relay(name, { tandem: "review", input: { background: true, label: "old" } }, reviewer);
    await turn(lab, name, "/tandem:review --background");
    await until(() => lab.model.requests.some(({ agent }) => agent !== name));

    const origin = join(lab.root, "origin");
    const manifest = `.${name}-plugin/plugin.json`;
    lab.write({ [manifest]: lab.read(manifest, origin).replace("0.2.0", "0.2.1") }, origin);
    lab.git("-C", origin, "commit", "-qam", "Release");

    const commands = {
      codex: [
        ["codex plugin marketplace upgrade"],
        ["codex plugin remove tandem@tandem", "codex plugin marketplace remove tandem"],
      ],
      claude: [
        ["claude plugin marketplace update tandem", "claude plugin update tandem@tandem"],
        ["claude plugin uninstall tandem@tandem", "claude plugin marketplace remove tandem"],
      ],
    }[name];
    for (const command of commands.flat()) expect(lab.read("docs/troubleshooting.md", ROOT)).toContain(command);
    const isOffered = async () => {
      lab.model.script = () => ({ text: "hello" });
      await turn(lab, name, "hello");
      return lab.model.requests.at(-1).text.includes("tandem:review");
    };
    for (const command of commands[0]) await host(lab, ...command.split(" "));
    expect([installed(lab, name, "0.2.1").length, await isOffered()]).toEqual([1, true]);
    for (const command of commands[1]) await host(lab, ...command.split(" "));
    expect([await isOffered(), (await lab.json(["status", "old"])).state]).toEqual([false, "running"]);
    reviewer.open();
    expect((await lab.json(["wait", "old"])).result.findings).toMatchObject([{ title: FINDING.title }]);
  });

  test("installs from a local clone, as the README says", async ({ buggy: lab }) => {
    lab.git("clone", "-q", publish(lab), join(lab.root, "my clone"));
    await installPlugin(lab, name, join(lab.root, "my clone"));
    approveInCodex(lab, "review");
    lab.model.script = relay(name, { tandem: "review", input: {} }, () => review(FINDING));
    expect((await turn(lab, name, "/tandem:review")).stdout).toContain(FINDING.title);
  });
});
