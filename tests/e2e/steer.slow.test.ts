import { describe, expect } from "vitest";
import {
  exists,
  expectOneLine,
  holdCommand,
  isRunning,
  release,
  SAVED_AS,
  steps,
  test,
  until,
  untilDoing,
  WORKERS,
} from "../support/index.ts";

const QUESTIONS = {
  claude: {
    tool: "AskUserQuestion",
    input: {
      questions: [
        {
          question: "Which currency?",
          header: "Currency",
          multiSelect: false,
          options: ["EUR", "USD"].map((label) => ({ label, description: label })),
        },
      ],
    },
  },
  codex: {
    tool: "request_user_input_async",
    input: { questions: [{ title: "Which currency?", options: ["EUR", "USD"] }] },
  },
};

describe.for(WORKERS)("the real %s", (worker) => {
  const RESCUE = ["rescue", "--with", worker];

  test("gets a message within its turn, and continues when it has finished", async ({ lab }) => {
    lab.model.script = ({ outputs, text }) =>
      text.includes("/use @cart.js")
        ? { text: `steered after ${outputs.length} call` }
        : outputs.length === 0
          ? { shell: holdCommand(lab) }
          : { text: "not steered" };
    const { id } = await lab.json([...RESCUE, "--background", "work"]);
    await untilDoing(lab, id, "running until");
    await until(() => isRunning(lab, "sleep"));

    expect((await lab.tandem(["send", id, "/use @cart.js"])).stdout).toBe(`Sent to ${id}.\n`);
    // The activity moves on once the worker has been sent the message. Codex may then finish without waiting.
    await until(async () => !(await lab.json(["status", id])).activity?.includes("running until"));

    release(lab);
    const steered = await lab.json(["wait", id]);
    expect(steered.result.text).toMatch(/^steered after/);
    expect(lab.model.requests).toHaveLength(2);

    lab.model.script = () => ({ text: "continued" });
    expect(await lab.json(["send", id, "more"])).toMatchObject({
      kind: "rescue",
      result: { text: "continued" },
      runs: [{ session: steered.runs[0].session }],
    });
  });

  test("returns its question to the caller, and send answers it", async ({ lab }) => {
    lab.model.script = ({ text }) =>
      text.includes("francs")
        ? { text: "Using francs." }
        : lab.model.requests.length === 1
          ? QUESTIONS[worker]
          : { text: "I await an answer." };
    const asked = await lab.json([...RESCUE, "add prices"]);
    expect(asked).toMatchObject({
      code: 3,
      state: "waiting",
      waiting: { kind: "question", text: expect.stringMatching(/Which currency\?.*EUR/s) },
    });
    expectOneLine(await lab.tandem(["approve", asked.id]), 3, /not waiting for approval/);
    expect(await lab.json(["send", asked.id, "francs"])).toMatchObject({
      id: asked.id,
      state: "completed",
      result: { text: "Using francs." },
    });
  });

  test("waits for approval with the exact command, and is declined on request or after the deadline", async ({
    lab,
  }) => {
    const command = (name) => `mkdir ${lab.root}/${name}`;
    lab.model.script = steps(...["yes", "no"].map((name) => ({ shell: command(name), escalate: true })), {
      text: "done",
    });
    const first = await lab.json([...RESCUE, "--approvals", "work"]);
    expect(first.waiting).toMatchObject({ kind: "approval", text: expect.stringContaining(command("yes")) });
    expect((await lab.tandem(["result", first.id])).stdout).toContain(command("yes"));
    expectOneLine(await lab.tandem(["send", first.id, "yes"]), 3, /waiting for approval, not for text/);
    expect((await lab.json(["approve", first.id])).waiting.text).toContain(command("no"));
    expect((await lab.json(["approve", first.id, "--deny"])).result.declined).toEqual([
      expect.stringContaining(command("no")),
    ]);
    expect(["yes", "no"].map((name) => exists(lab, name, lab.root))).toEqual([true, false]);

    lab.settings({ limits: { answer: "300ms" } });
    lab.model.script = steps({ shell: command("late"), escalate: true }, { text: "done" });
    const { id } = await lab.json([...RESCUE, "--approvals", "--background", "work"]);
    const expired = await until(async () => (await lab.json(["result", id])).result);
    expect([expired.declined.length, exists(lab, "late", lab.root)]).toEqual([1, false]);
  });

  test("answers a question outside a repository, with the text byte for byte and the web only on request", async ({
    lab,
  }) => {
    const question = `/usage @cart.js "q" 'q' \\n $(id) \`id\` --write\n\tünï 💡 `;
    lab.model.script = () => ({ text: "Forty-two.\u001b[2J" });
    const ask = (...flags) =>
      lab.json(["ask", "--with", worker, "--cwd", lab.home, ...flags, "-"], { input: question });
    const hasWeb = () =>
      /web_?search|web__run/i.test(
        JSON.stringify([lab.model.requests.at(-1).tools, lab.model.requests.at(-1).body.input?.[0]]),
      );
    expect((await ask()).result).toMatchObject({ text: "Forty-two.", changes: [] });
    expect(lab.model.requests[0].prompt).toContain(`>\n${question}\n</request-`);
    expect(hasWeb()).toBe(false);
    await ask("--search", "--model", worker === "codex" ? "gpt-5.5" : "opus");
    expect(hasWeb()).toBe(true);
  });

  test("is held to a user's schema that it would not accept itself", async ({ lab }) => {
    const schema = {
      $schema: "https://json-schema.org/draft/2020-12/schema",
      type: "array",
      prefixItems: [{ const: "total" }, { type: "integer" }],
      items: false,
    };
    lab.write({ "schema.json": JSON.stringify(schema) }, lab.root);
    const ask = () => lab.json(["ask", "--with", worker, "--schema", "../schema.json", "sum?"]);
    lab.model.script = ({ prompt }) => ({
      text: prompt.includes("/1 must be integer") ? 'Here:\n```json\n["total", 5]\n```' : '["total", "5"]',
    });
    expect((await ask()).result.data).toEqual(["total", 5]);
    lab.model.script = () => ({ text: '["total", 5, 6]' });
    expect((await ask()).error.kind).toBe("bad_output");
  });
});

test("schema and prompt files give the same result however they were saved", async ({ lab }) => {
  const schema = JSON.stringify(
    { $schema: "http://json-schema.org/draft-07/schema#", items: [{ type: "string" }] },
    null,
    2,
  );
  const size = async (save) => {
    lab.write({ "s.json": save(schema), "p.txt": save("Grüße\nzwei\n") });
    return (await lab.json(["ask", "--dry-run", "--schema", "s.json", "--prompt-file", "p.txt"])).characters;
  };
  const clean = await size((text) => text);
  for (const save of Object.values(SAVED_AS)) expect(await size(save)).toBe(clean);

  lab.write({ "s.json": '{\n  "type": "strng"\n}' });
  expectOneLine(await lab.tandem(["ask", "--schema", "s.json", "q"]), 2, /s\.json:2: this is not a valid JSON Schema/);
  expectOneLine(await lab.tandem(["ask", "-"], { input: "x".repeat(300_000) }), 3, /the limit is 240000/);
});
