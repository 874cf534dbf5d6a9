import { expect } from "vitest";
import { never, steps, test, until, untilIdle, writeProgram } from "../support/index.ts";
import { codexMeta, connect } from "../support/mcp.ts";

/** A conversation in Codex, with a `codex` that only writes down how it is called. The terminal tests wake the real one. */
async function conversation(lab) {
  lab.write({ queued: "" }, lab.root);
  lab.settings({ workers: { codex: { command: [writeProgram(lab, "codex", `echo "$*" >> ${lab.root}/queued`)] } } });
  const { call, client } = await connect(lab, { name: "codex-mcp-client" });
  const meta = { ...codexMeta(lab.repo, [lab.repo]), threadId: "t1" };
  const notices = () => lab.read("queued", lab.root).match(/^.*?\./gm) ?? [];
  return {
    start: async (tool, fields) =>
      (await call(tool, { prompt: "p", background: true, json: true, ...fields }, meta)).job,
    untilTold: (times) => until(() => notices().length >= times),
    /** Everything that it was told, once nothing is left that could tell it more. */
    async told() {
      await client.close();
      await untilIdle(lab);
      return notices();
    },
  };
}

const notice = (id, news) => `queue --thread t1 --message Tandem job ${id} ${news}.`;

test.for(["answered", "killed"])(
  "Codex is told once that a job waits, and once that it has ended when %s",
  async (how, { lab }) => {
    const { start, untilTold, told } = await conversation(lab);
    lab.model.script = steps({ shell: `mkdir ${lab.root}/out`, escalate: true }, { text: "done" });
    const { id, pid } = await start("rescue", { approvals: true });
    await untilTold(1);
    if (how === "killed") process.kill(pid, "SIGKILL");
    else await lab.tandem(["approve", id, "--deny"]);
    await untilTold(2);
    expect(await told()).toEqual([notice(id, "is waiting for an answer"), notice(id, "has ended")]);
  },
);

test("Codex is told of a background job that crashed, and its worker is ended, with nobody asking", async ({ lab }) => {
  const { start, untilTold, told } = await conversation(lab);
  lab.model.script = never;
  const { id, pid } = await start("ask");
  await until(() => lab.model.requests.length === 1);
  process.kill(pid, "SIGKILL");
  await untilTold(1);
  expect(await told()).toEqual([notice(id, "has ended")]);
});
