import { mkdtempSync, realpathSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { messageOf } from "../src/system/errors.ts";
import { checkOut, readCases } from "./eval/cases.ts";
import { judge, type Labelled } from "./eval/judge.ts";
import { reviewWithCodex, reviewWithTandem } from "./eval/reviewers.ts";
import { table } from "./eval/table.ts";

const USAGE = "Usage: npm run eval -- CASES.json [--model MODEL] [--judge WORKER] [--thorough]";

/** Reviews each case with Tandem and with `codex review`, on the user's own login, and prints one table. */
async function main(): Promise<number> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { model: { type: "string" }, judge: { type: "string", default: "codex" }, thorough: { type: "boolean" } },
  });
  if (positionals.length !== 1) throw new Error(USAGE);
  // npm runs a script in the project's root, wherever it was called.
  const cases = readCases(resolve(process.env.INIT_CWD ?? ".", positionals[0] as string));
  const work = realpathSync(mkdtempSync(join(tmpdir(), "tandem-eval-")));
  // Apart from the user's own jobs, and from what they have dismissed.
  process.env.TANDEM_HOME = join(work, "state");

  const judged: Labelled[][] = [];
  for (const [index, change] of cases.entries()) {
    console.error(`${change.id} (${index + 1} of ${cases.length})`);
    try {
      const folder = await checkOut(change, join(work, `case-${index + 1}`));
      const reports = await Promise.all([reviewWithTandem(folder, values), reviewWithCodex(folder, values)]);
      const labelled = await judge(folder, reports.flat(), values.judge as string);
      writeFileSync(`${folder}.json`, JSON.stringify({ id: change.id, findings: labelled }, null, 2));
      judged.push(labelled);
    } catch (error) {
      console.error(`  left out for both reviewers: ${messageOf(error)}`);
    }
  }
  console.log(table(judged, ["tandem", "codex review"]));
  console.log(
    `\n${judged.length} of ${cases.length} cases. The labels are a model's. Each finding and its label is in ${work}.`,
  );
  return judged.length === cases.length ? 0 : 3;
}

process.exitCode = await main().catch((error) => {
  console.error(messageOf(error));
  return 2;
});
