import { writeProgram } from "./index.ts";

/** Sets up the worker `sh`, which runs a script in each turn. Returns how many turns it has had. */
export function shellWorker(lab, script, settings = {}) {
  lab.write({ turns: "" }, lab.root);
  const program = writeProgram(lab, "worker", `cat >/dev/null\necho >> ${lab.root}/turns\n${script}\necho done`);
  lab.settings({ workers: { sh: { type: "command", command: [program] } }, ...settings });
  return () => lab.read("turns", lab.root).length;
}

/** Runs a step of a test's set-up, which must succeed. */
export async function sh(lab, script, options) {
  const { code, stdout, stderr } = await lab.run(["sh", "-ec", script], options);
  if (code !== 0) throw new Error(`${script} failed: ${stdout}${stderr}`);
  return stdout.trim();
}
