import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { attempt } from "../../system/errors.ts";
import { realPath } from "../../system/files/paths.ts";
import { listFolder } from "../../system/files/storage.ts";
import { findPrograms } from "../../system/processes/programs.ts";
import { shellWord } from "../../system/text/format.ts";
import type { Worker } from "../worker.ts";
import { openCodex } from "./driver.ts";
import { inspectCodex } from "./inspect.ts";

export const codex: Worker = {
  name: "codex",
  title: "Codex",
  command: ["codex"],
  install: "Run `npm install -g @openai/codex`.",
  oldest: "0.155.1",
  shortcut: nativeBinary,
  opensWithoutTrace: true,
  can: { resume: true, fork: true },
  open: openCodex,
  reopen(session, released) {
    const profile = this.profile ? ` --profile ${shellWord(this.profile)}` : "";
    // Until it is released, a thread names Tandem's sandbox profile, which Codex cannot load by itself.
    return `codex resume ${shellWord(session)}${profile}${released ? "" : " --sandbox read-only"}`;
  },
  inspect: inspectCodex,
};

/** npm's `codex` is a Node script that only starts a native binary, at the price of a second Node process. */
function nativeBinary(path: string): string | undefined {
  const script = realPath(path);
  if (!script.endsWith("/@openai/codex/bin/codex.js")) return undefined;
  return attempt(() => {
    const vendor = join(
      dirname(createRequire(script).resolve(`@openai/codex-${process.platform}-${process.arch}/package.json`)),
      "vendor",
    );
    return listFolder(vendor).flatMap((target) => findPrograms(join(vendor, target, "bin", "codex")))[0];
  });
}
