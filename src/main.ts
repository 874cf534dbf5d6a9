import { namesJob } from "./contract/job.ts";
import { readHookTask } from "./entrypoints/hooks/event.ts";
import { attempt } from "./system/errors.ts";
import { loadCompanion, runtimeFolder } from "./system/loading/loader.ts";
import { detachFrom, holdsRuntime, spawnSupervisor } from "./system/loading/supervisor-process.ts";

// This is built into dist/start.cjs, apart from the rest: a hook runs at every turn, and mostly has nothing to do.

type Companion = typeof import("./companion.ts");

const argv = process.argv.slice(2);
const [command = ""] = argv;
if (command === "hook" && !argv.includes("--help")) {
  void readHookTask(argv).then((task) => task && loadCompanion<Companion>("supervisor").hook(task));
} else if (command === "supervise" || command === "mcp") {
  void loadCompanion<Companion>("supervisor").run(argv);
} else {
  // Node takes as long to start the supervisor as this process takes to load the rest and read its arguments.
  const needsOne =
    namesJob(argv) && !argv.some((word) => /^(--dry-run|--help|-h)$/.test(word)) && holdsRuntime(runtimeFolder());
  const spare = needsOne ? attempt(() => spawnSupervisor(runtimeFolder())) : undefined;
  void loadCompanion<Companion>("cli", spare)
    .run(argv)
    .finally(() => spare && detachFrom(spare));
}
