import { readHookTask } from "./entrypoints/hooks/event.ts";
import { loadCompanion } from "./system/loading/loader.ts";

// This is built into dist/start.cjs, apart from the rest: a hook runs at every turn, and mostly has nothing to do.

type Companion = typeof import("./companion.ts");

const argv = process.argv.slice(2);
if (argv[0] === "hook" && !argv.includes("--help")) {
  void readHookTask(argv).then((task) => task && loadCompanion<Companion>().hook(task));
} else {
  void loadCompanion<Companion>().run(argv);
}
