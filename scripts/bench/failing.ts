import { delimiter } from "node:path";
import type { Lab } from "../lab/lab.ts";
import type { Reply } from "../lab/script.ts";
import { binOf } from "../lab/tools.ts";
import type { Row } from "./measure.ts";

const FAULTS: [what: string, kind: string, seconds: number, reply?: Reply][] = [
  [
    "a wrong key",
    "auth",
    10,
    { status: 401, error: { code: 401, type: "authentication_error", message: "Invalid API key" } },
  ],
  [
    "a used-up quota",
    "quota",
    10,
    {
      status: 429,
      headers: { "retry-after": "3600" },
      error: { code: 429, type: "usage_limit_reached", message: "Usage limit reached" },
    },
  ],
  ["a refused connection", "network", 60],
];

/** How long a job takes to fail, with the default settings. One run each. */
export async function failures(lab: Lab): Promise<Row[]> {
  const rows: Row[] = [];
  lab.env.PATH = [binOf("acp"), lab.env.PATH].join(delimiter);

  for (const [what, kind, target, reply] of FAULTS) {
    if (reply) lab.model.script = () => reply;
    else await lab.model.close();
    for (const worker of ["claude", "codex", "gemini", "opencode"]) {
      const start = performance.now();
      const { error } = await lab.json(["ask", "--with", worker, "q"]);
      if (error?.kind !== kind) throw new Error(`${what} gave ${JSON.stringify(error)}`);
      rows.push({
        what: `failing on ${what}, ${worker}`,
        measured: "",
        value: (performance.now() - start) / 1000,
        target,
        unit: " s",
      });
    }
  }
  return rows;
}
