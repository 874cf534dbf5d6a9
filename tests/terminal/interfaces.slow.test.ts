import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { host, installPlugin, mention } from "../support/hosts.ts";
import { ENTRY, FINDING, latch, review, test, untilState, WORKERS } from "../support/index.ts";
import { openHost, terminal } from "../support/tmux.ts";

test.for(WORKERS)("an idle %s is woken once when its background job ends", async (name, { buggy: lab }) => {
  await installPlugin(lab, name);
  // Otherwise Codex refreshes the plugin at its first start, just after the hooks have been trusted.
  if (name === "codex") await host(lab, "codex", "plugin", "marketplace", "upgrade");
  const reviewer = latch(() => review(FINDING));
  lab.model.script = (request) => {
    const { agent, text, outputs } = request;
    if (agent !== name) return reviewer(request);
    const job = /Tandem job (\S+) has ended/.exec(text)?.[1];
    if (outputs.length > 0) return { text: job ? outputs[0] : "It runs in the background." };
    return job ? { tandem: "result", input: { job } } : { tandem: "review", input: { background: true } };
  };
  lab.write({
    ".claude/settings.local.json": '{"permissions":{"allow":["mcp__plugin_tandem_tandem__result"]}}',
    ".git/info/exclude": ".claude\n",
  });
  const tui = await openHost(lab, name);
  await tui.type(`${mention(name, "review")} --background`);
  if (name === "codex") {
    await tui.see(/Always allow/);
    tui.press("Enter");
  }
  await tui.see(/It runs in the background\./);

  reviewer.open();
  await tui.see(/Mean of an empty cart is NaN/);
  expect(lab.model.requests.at(-1).text.match(/Tandem job \S+ has ended/g)).toHaveLength(1);

  if (name !== "codex") return;

  const hooks = async () => (await lab.json(["setup"])).workers[0].checks.at(-1).detail;
  expect(await hooks()).toBe("trusted");
  const { version } = await lab.json(["setup"]);
  appendFileSync(join(lab.home, `.codex/plugins/cache/tandem/tandem/${version}/CHANGELOG.md`), "An upgrade.\n");
  expect(await hooks()).toContain("no longer trusted");
});

test("in a terminal, progress is one updating line that the result replaces, and Ctrl-C cancels", async ({
  buggy: lab,
}) => {
  lab.model.script = latch(() => review(FINDING));
  const tui = terminal(lab, "true");
  await tui.type(`node "${ENTRY}" review --label first`);
  await tui.see(/[2-9] s · review-\w+: codex: thinking/);
  expect(tui.screen().match(/thinking/g)).toHaveLength(1);
  tui.press("C-c");
  await untilState(lab, "first", "cancelled");

  lab.model.script.open();
  await tui.type(`node "${ENTRY}" review`);
  await tui.see(/1 finding in 1 file/);
  expect(tui.screen()).not.toContain("thinking");
});
