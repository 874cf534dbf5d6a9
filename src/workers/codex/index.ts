import { shellWord } from "../../system/text.ts";
import type { Worker } from "../worker.ts";
import { openCodex } from "./driver.ts";
import { inspectCodex } from "./inspect.ts";

export const codex: Worker = {
  name: "codex",
  title: "Codex",
  command: ["codex"],
  install: "Run `npm install -g @openai/codex`.",
  can: { resume: true, fork: true },
  open: openCodex,
  // Until it is released, a thread names Tandem's sandbox profile, which Codex cannot load by itself.
  reopen: (session, released) => `codex resume ${shellWord(session)}${released ? "" : " --sandbox read-only"}`,
  inspect: inspectCodex,
};
