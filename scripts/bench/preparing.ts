import { join } from "node:path";
import { sleep } from "../../src/system/time.ts";
import type { Files, Lab } from "../lab/lab.ts";
import { ENTRY } from "../lab/tools.ts";
import { bareNode } from "./latency.ts";
import { megabytes, paired, type Row, succeeding } from "./measure.ts";

export function files(count: number, content: (index: number) => string): Files {
  return Object.fromEntries(
    Array.from({ length: count }, (_, index) => [`src/m${index % 500}/file${index}.js`, content(index)]),
  );
}

export async function largeRepository(lab: Lab): Promise<Row[]> {
  lab.write(files(50_000, (index) => `export const value = ${index};\n`));
  // Git rereads a file that is as new as its index.
  await sleep(1100);
  lab.git("config", "gc.auto", "0");
  lab.commit();
  lab.write(files(10, (index) => `export const value = ${index} + 1;\n`));
  const floor = async (): Promise<unknown> => [await succeeding(lab.run(["git", "status"])), await bareNode(lab)()];
  return [
    await paired("preparing a 10-file change in a 50,000-file repository", 3, 11, floor, () =>
      succeeding(lab.tandem(["review", "--dry-run"])),
    ),
  ];
}

export async function largeChange(lab: Lab): Promise<Row[]> {
  lab.settings({ limits: { parts: 200 } });
  lab.write({ "peak.cjs": 'process.on("exit", () => console.error(process.resourceUsage().maxRSS));' }, lab.root);
  const text = (file: number): string =>
    Array.from(
      { length: 100 },
      (_, line) => `export const name_${file}_${line} = compute("${"x".repeat(30)}");\n`,
    ).join("");
  let peak = 0;
  const [small, large] = [300, 3000].map((count) => {
    const cwd = join(lab.root, `repository-${count}`);
    lab.git("clone", "--quiet", lab.repo, cwd);
    lab.write(files(count, text), cwd);
    return async () => {
      const { stderr } = await succeeding(
        lab.run([process.execPath, "--require", join(lab.root, "peak.cjs"), ENTRY, "review", "--dry-run"], { cwd }),
      );
      peak = Math.max(peak, Number(stderr) / 1024);
    };
  });
  const row = await paired(
    "preparing a 20 MB change, against 2 MB",
    12,
    5,
    small as () => Promise<void>,
    large as () => Promise<void>,
  );
  return [row, megabytes("its peak memory", peak, 300)];
}
