import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { expect } from "vitest";
import { binOf } from "../../scripts/lab/tools.ts";
import { host } from "../support/hosts.ts";
import { holdCommand, isRunning, never, test, until, writeProgram } from "../support/index.ts";

test("every request that Tandem sends to Codex fits the schema that Codex generates", async ({ buggy: lab }) => {
  const sent = join(lab.root, "sent.jsonl");
  const tap = writeProgram(lab, "tap", `tee -a ${sent} | "${binOf("hosts")}/codex" "$@"`);
  lab.settings({ workers: { codex: { command: [tap] } } });

  const reviewed = await lab.json(["review", "--effort", "high"]);
  lab.model.script = ({ outputs }) => (outputs.length === 0 ? { shell: holdCommand(lab) } : never());
  const { id } = await lab.json(["rescue", "--from", reviewed.id, "--background", "fix it"]);
  await until(() => isRunning(lab, "sleep"));
  await lab.tandem(["send", id, "and more"]);
  await until(() => readFileSync(sent, "utf8").includes("turn/steer"));
  await lab.tandem(["cancel", id]);
  lab.model.script = () => ({ text: "because" });
  await lab.tandem(["ask", "--from", id, "--fork", "why?"]);
  await lab.tandem(["setup"]);

  await host(lab, "codex", "app-server", "generate-json-schema", "--experimental", "--out", join(lab.root, "schema"));
  const fits = new Ajv({ strict: false, validateFormats: false }).compile(
    JSON.parse(lab.read("schema/ClientRequest.json", lab.root)),
  );
  const requests = readFileSync(sent, "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line))
    .filter(({ id, method }) => id && method);
  expect(requests.filter((request) => !fits(request))).toEqual([]);
  expect([...new Set(requests.map(({ method }) => method))].sort().join(" ")).toBe(
    "account/read command/exec config/read configRequirements/read experimentalFeature/list hooks/list initialize skills/list thread/fork thread/inject_items thread/resume thread/settings/update thread/start turn/interrupt turn/start turn/steer",
  );
});
