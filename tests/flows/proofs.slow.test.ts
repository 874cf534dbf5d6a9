import { expect } from "vitest";
import {
  BUGGY_CART,
  expectOneLine,
  FINDING,
  FIX,
  review,
  steps,
  test,
  treeOf,
  WORKERS,
  writeProgram,
} from "../support/index.ts";
import { codexMeta, connect } from "../support/mcp.ts";
import { cast, finds, PROOF, proves, TEST } from "../support/proving.ts";

const proofsOf = ({ result }) => result.findings.map(({ proof }) => proof);
const at = (line, quote, more) => ({
  ...FINDING,
  title: `About line ${line}`,
  line_start: line,
  line_end: line,
  quote,
  ...more,
});

test.for(WORKERS)(
  "the real %s proves a finding for a read-only host, and the user's files stay as they are",
  async (worker, { buggy: lab }) => {
    const prover = steps({ shell: `${TEST}; ${FIX}` }, { shell: `touch ${lab.repo}/escaped` }, { json: PROOF });
    lab.model.script = (request) => (request.text.includes("test_files") ? prover(request) : review(FINDING));
    const before = treeOf(lab.repo, []);
    const { call } = await connect(lab, { name: "codex" });
    const { job } = await call("review", { with: worker, prove: true, json: true }, codexMeta(lab.repo));
    expect(proofsOf(job)).toEqual([
      {
        status: "proved",
        reason: PROOF.reason,
        command: PROOF.command,
        output: expect.stringContaining("NaN == 0"),
        test_patch: expect.stringMatching(/^diff --git a\/mean\.test\.js/),
        fix_patch: expect.stringMatching(/^diff --git a\/cart\.js.*\+ {2}return items\.length && total/s),
      },
    ]);
    expect(treeOf(lab.repo, [])).toEqual(before);
  },
);

const LEAVES_A_MARK =
  'for d in . "$TMPDIR" "$HOME" "$XDG_CACHE_HOME"; do [ -e "$d/ran" ] && exit 0; mkdir -p "$d/ran"; done; exit 1';

test.for([
  [
    "a prover that gives up",
    proves("", { reproduced: false, reason: "It is guarded." }),
    "not_reproduced",
    /guarded/,
    1,
  ],
  [
    "a test that needs a name of the fix",
    proves(
      `echo 'import { safe } from "./cart.js"' > mean.test.js; grep -q safe cart.js || echo 'export const safe = 1;' >> cart.js`,
    ),
    "inconclusive",
    /want of safe/,
    2,
  ],
  ["an empty fix", proves(TEST), "inconclusive", /no fix/, 2],
  ["no test", proves(FIX, { command: "grep -q 'length &&' cart.js" }), "inconclusive", /no test/, 2],
  [
    "a test that passes by what an earlier run left",
    proves(undefined, { command: LEAVES_A_MARK }),
    "inconclusive",
    /still fails/,
    2,
  ],
])("%s is no proof", async ([, turn, status, reason, tries], { lab }) => {
  const { turns } = cast(lab, { "prover 1": [turn] });
  const job = await lab.json(["review", "--prove"]);
  expect([job.code, proofsOf(job), turns().length - 1]).toMatchObject([
    0,
    [{ status, reason: expect.stringMatching(reason) }],
    tries,
  ]);
});

test("a time-out is inconclusive", async ({ lab }) => {
  cast(lab, { "prover 1": [proves(undefined, { command: "sleep 600" })] }, { limits: { check: "3s" } });
  expect(proofsOf(await lab.json(["review", "--prove"]))).toMatchObject([
    { status: "inconclusive", reason: expect.stringContaining("limits.check") },
  ]);
});

test("a prover gets one chance to repair its proof, and is told what went wrong", async ({ lab }) => {
  const { lastPrompt } = cast(lab, { "prover 1": [proves(undefined, { command: "nod mean.test.js" }), proves("")] });
  expect(proofsOf(await lab.json(["review", "--prove"]))).toMatchObject([{ status: "proved" }]);
  expect(lastPrompt("prover")).toMatch(/did not hold.*nod: not found/s);
});

test("prove works on the reviewed version after the files have moved on, within its limit, and diff shows the patches", async ({
  lab,
}) => {
  const findings = [
    FINDING,
    at(1, "function total(", { severity: "medium" }),
    at(2, "items.reduce(", { severity: "low" }),
    at(9, "invented"),
  ];
  const gaveUp = [proves("", { reproduced: false })];
  const { turns } = cast(
    lab,
    { reviewer: [finds(...findings)], "prover 1": [proves()], "prover 2": gaveUp, "prover 3": gaveUp },
    { limits: { proofs: 1 } },
  );
  lab.git("add", "cart.js");
  const { id } = await lab.json(["review", "--scope", "staged"]);
  lab.git("reset", "-q", "--hard");
  lab.git("gc", "-q", "--prune=now");
  const statuses = (job) => proofsOf(job).map((proof) => proof?.status ?? null);

  const first = await lab.json(["prove"]);
  expect([first.kind, statuses(first), first.notes.join()]).toEqual([
    "prove",
    ["proved", null, null, null],
    expect.stringContaining(`tandem prove ${first.id} 2`),
  ]);
  expect(statuses(await lab.json(["prove", "3"]))).toEqual(["proved", null, "not_reproduced", null]);
  expect(statuses(await lab.json(["result", id]))).toEqual(["proved", null, "not_reproduced", null]);
  expect(turns()).toEqual(["reviewer", "prover 1", "prover 3"]);

  lab.write({ "cart.js": BUGGY_CART });
  await lab.run(["git", "apply"], { input: (await lab.tandem(["diff", first.id])).stdout });
  expect((await lab.run(["node", "mean.test.js"])).code).toBe(0);
  expectOneLine(await lab.tandem(["prove", id, "4"]), 2, /quotes code that is not there/);
  expectOneLine(await lab.tandem(["prove", id, "7"]), 2, /has no finding "7"/);
});

test("prove says that it passed over a dismissed finding", async ({ lab }) => {
  const { turns } = cast(lab, { "prover 1": [proves()] });
  await lab.tandem(["review"]);
  await lab.tandem(["dismiss", "1"]);
  expect((await lab.json(["prove"])).notes).toContain("Dismissed since, and so not tried: finding 1.");
  expect(turns()).toEqual(["reviewer"]);
});

test("status counts a proved finding once, and says that a fix was undone", async ({ lab }) => {
  cast(lab, { "prover 1": [proves()] });
  for (const command of [["review", "--prove"], ["fix"], ["undo"]]) await lab.tandem(command);
  expect((await lab.tandem(["status"])).stdout).toMatch(/undone: 1 fixed and proved.*1 high \(1 proved\)/s);
});

test("where no sandbox can start, no worker does", async ({ lab }) => {
  const { turns } = cast(lab, {});
  writeProgram(lab, "bin/bwrap", "echo 'bwrap: no user namespaces' >&2; exit 1");
  const job = await lab.json(["review", "--prove"], { env: { PATH: `${lab.root}/bin:${lab.env.PATH}` } });
  expect([job.code, job.error, turns()]).toEqual([
    3,
    { kind: "sandbox", message: expect.stringContaining("no user namespaces") },
    [""],
  ]);
});
