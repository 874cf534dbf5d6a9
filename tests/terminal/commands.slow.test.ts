import { expect } from "vitest";
import { ENTRY, expectOneLine, FINDING, holdCommand, release, test, until, writeProgram } from "../support/index.ts";
import { connect } from "../support/mcp.ts";
import { cast, proves } from "../support/proving.ts";
import { cheapReviewers } from "../support/reviewer.ts";
import { shellWorker } from "../support/shell-worker.ts";
import { terminal } from "../support/tmux.ts";

const SECOND = { ...FINDING, title: "Prices are summed as text", body: "Strings concatenate.", severity: "medium" };
const OTHER_LINES = { line_start: 2, line_end: 2, quote: "return items.reduce(" };
const out = async (lab, ...args) => (await lab.tandem(args)).stdout;

test("findings of the latest review are dismissed together, listed and restored", async ({ buggy: lab }) => {
  cheapReviewers(lab).answer({ one: [FINDING, { ...SECOND, ...OTHER_LINES }] });
  const { id } = await lab.json(["review", "--label", "42"]);
  expect(await out(lab, "status")).toMatch(/completed .* 1 high, 1 medium +uncommitted changes/);
  expectOneLine(await lab.tandem(["dismiss", "1", "9"]), 2, /has no finding "9"/);
  expect((await lab.json(["dismiss", "--list"])).dismissals).toEqual([]);

  expect(await out(lab, "dismiss", "1", "2", "404", "is", "meant")).toContain(`Dismissed 2 findings of ${id}`);
  expect((await lab.json(["review"])).result.dismissed).toBe(2);
  expect(await out(lab, "dismiss", "--list")).toMatch(/^2\. .*\(404 is meant\)$/m);
  expect((await lab.json(["dismiss", "42", "1", "--restore"])).dismissal).toMatchObject({
    finding: "1",
    dismissed: false,
  });
  expect((await lab.json(["dismiss", "--list", "--restore", "1"])).dismissals).toEqual([]);

  const { call } = await connect(lab, { name: "claude-code" });
  expect((await call("dismiss", { job: id, finding: "2" })).text).toContain("ask for Tandem's `dismiss");
  expect((await call("rescue", { prompt: "Fix findings 1 and 2." })).text).toContain("`/tandem:fix 1 2`");
  expect((await call("status")).text).toMatch(/^```\nJOB/);
});

test("commands take the latest job that fits, and cancel takes only the only one", async ({ lab }) => {
  shellWorker(lab, holdCommand(lab), { default_worker: "sh" });
  const first = await lab.json(["ask", "--background", "why is the sky blue?"]);
  const started = await lab.tandem(["ask", "--background", "q"], {
    env: { CLAUDECODE: "1", CLAUDE_CODE_SESSION_ID: "s" },
  });
  const [second] = started.stdout.split(" ");
  expect(started.stdout).toContain("A notice will come");
  expectOneLine(await lab.tandem(["cancel"]), 2, new RegExp(`2 jobs fit: ${second}, ${first.id}`));
  expectOneLine(await lab.tandem(["approve"]), 2, /no job that is waiting for approval/);
  await lab.tandem(["cancel", second]);
  expect(await lab.json(["wait", "--timeout", "100ms"])).toMatchObject({ id: first.id, code: 124 });
  expect(await lab.json(["cancel"])).toMatchObject({ id: first.id, state: "cancelled" });
  expect((await lab.json(["log"])).id).toBe(second);
  expect(await out(lab, "status")).toMatch(/cancelled.*why is the sky blue\?/);

  release(lab);
  const { id } = await lab.json(["ask", "--label", "sky", "q"]);
  for (const name of [id, "sky"]) expectOneLine(await lab.tandem(["send", name]), 2, /The text is missing/);
  expect((await lab.json(["send", "and at night?"])).notes.join()).toContain(id);
});

test("a fix shows its proof's outcome, and goes on as a rescue when it is sent more", async ({ lab }) => {
  const { turns, lastPrompt } = cast(lab, {
    "prover 1": [proves()],
    rescuer: [{ shell: "touch more", answer: "Done." }],
  });
  await lab.tandem(["review"]);
  const proved = await out(lab, "prove");
  expect(proved).toMatch(/^1 finding \(1 proved\).*NaN == 0.*tandem diff prove-/s);
  const { results } = JSON.parse(await out(lab, "result", "--format", "sarif")).runs[0];
  expect(results[0].properties.proof.status).toBe("proved");
  const fixed = await out(lab, "fix");
  expect(fixed).toMatch(/^1 fixed and proved · 2 files changed/);

  const more = await lab.json(["send", "add a file too"]);
  expect([more.kind, more.result.changes[0].file, turns().at(-1)]).toEqual(["rescue", "more", "rescuer"]);
  expect(lastPrompt("rescuer")).toContain("Finding 1, fixed and proved");
});

test.for([
  ["bash", "bash --norc", 'eval "$(tandem completion bash)"'],
  ["zsh", "zsh -f", 'autoload -U compinit; compinit -u -D; eval "$(tandem completion zsh)"'],
  ["fish", "fish --no-config", "tandem completion fish | source"],
])("%s completes commands, flags, values, files and jobs", async ([, shell, load], { lab }) => {
  writeProgram(lab, "bin/tandem", `exec node "${ENTRY}" "$@"`);
  shellWorker(lab, "true", { default_worker: "sh" });
  const { id } = await lab.json(["ask", "q"]);
  const tui = terminal(lab, `PATH="${lab.root}/bin:$PATH" ${shell}`);
  await tui.type(`${load}; echo READY | rev`);
  await tui.see(/YDAER/);
  for (const [typed, whole] of [
    ["adv", "adversarial-review"],
    ["review --fail", "review --fail-on"],
    ["review --scope st", "review --scope staged"],
    ["ask --prompt-file cart.j", "ask --prompt-file cart.js"],
    ["undo a", `undo ${id}`],
  ]) {
    tui.press("C-u", `tandem ${typed}`, "Tab");
    await until(() => tui.screen().includes(`tandem ${whole}`));
  }
  tui.press("C-u");
  expectOneLine(await lab.tandem(["completion", "csh"]), 2, /bash\|zsh\|fish/);
});
