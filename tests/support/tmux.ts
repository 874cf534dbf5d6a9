import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { DUMMY_KEY } from "../../scripts/lab/homes.ts";
import { sleep } from "../../src/system/time.ts";
import { until } from "./index.ts";

/** A real terminal in the lab, on a tmux server of its own. */
export function terminal(lab, command) {
  const tmux = (...args) =>
    execFileSync("tmux", ["-S", join(lab.root, "tmux"), ...args], {
      cwd: lab.repo,
      env: { ...lab.env, TERM: "xterm-256color" },
      encoding: "utf8",
    });
  tmux("new-session", "-d", "-x", "140", "-y", "60", `${command}; exec sh`);
  const screen = () => tmux("capture-pane", "-p", "-J", "-S", "-200");
  const see = (pattern) =>
    until(() => pattern.test(screen())).catch(() => {
      throw new Error(`The terminal never showed ${pattern}:\n${screen()}`);
    });
  lab.beforeClose.push(() => tmux("kill-server"));
  return {
    screen,
    see,
    press: (...keys) => tmux("send-keys", ...keys),
    async type(text) {
      tmux("send-keys", "-l", text);
      await until(() => screen().includes(text));
      // Keys that come at once are taken for a paste, in which Enter does not submit.
      await sleep(700);
      tmux("send-keys", "Enter");
    },
  };
}

/** Starts a host's terminal interface as a user who has been through its first-run screens. */
export async function openHost(lab, name) {
  const projects = { [lab.repo]: { hasTrustDialogAccepted: true } };
  const known = name === "claude" ? JSON.parse(lab.read(".claude.json", lab.home)) : {};
  lab.write(
    {
      ".claude.json": JSON.stringify({
        ...known,
        hasCompletedOnboarding: true,
        projects,
        customApiKeyResponses: { approved: [DUMMY_KEY.slice(-20)] },
      }),
      ".codex/config.toml": `${lab.read(".codex/config.toml", lab.home)}\n[projects."${lab.repo}"]\ntrust_level = "trusted"\n`,
    },
    lab.home,
  );
  const tui = terminal(lab, name === "codex" ? "codex --no-daemon" : "claude --permission-mode manual");
  if (name === "codex") {
    await tui.see(/Hooks need review/);
    tui.press("Down");
    await tui.see(/› 2\. Trust all/);
    tui.press("Enter");
  }
  await tui.see(name === "codex" ? /Ask Codex|for shortcuts/ : /for shortcuts|manual mode/);
  return tui;
}
