// Preloaded, this makes Tandem take another system's paths. With PS=refused, ps cannot start, as under Seatbelt.
const childProcess = require("node:child_process");
const { appendFileSync } = require("node:fs");

if (/(tandem\.mjs|start\.cjs)$/.test(process.argv[1] ?? "")) {
  Object.defineProperty(process, "platform", { value: process.env.PRETEND });
  const { spawnSync } = childProcess;
  childProcess.spawnSync = (file, args, options) => {
    if (file !== "/bin/ps") return spawnSync(file, args, options);
    appendFileSync(`${process.env.HOME}/ps.log`, `${args.join(" ")}\n`);
    if (process.env.PS === "refused") return { status: null, stdout: null, error: new Error("EPERM") };
    // Linux's ps has BSD's -E as an e with no dash.
    return spawnSync(file, args.map((word) => word.replace("-xEww", "xeww")), options);
  };
}
