import { TandemError } from "../system/errors.ts";
import type { CommandLine } from "../system/processes/programs.ts";
import type { Driver, DriverContext, RunSpec, Worker } from "./worker.ts";

const MAX_ANSWER_CHARACTERS = 4_000_000;

/** Any program that reads a prompt on standard input and prints an answer. */
export function commandWorker(name: string, command: CommandLine): Worker {
  return {
    name,
    title: name,
    command,
    install: `Check workers.${name}.command in the settings.`,
    unconfined: true,
    can: { resume: false, fork: false },
    open: async (spec, context) => driver(name, spec, context),
    reopen: () => null,
    inspect: async () => [{ topic: "sandbox", ok: true, detail: "none: Tandem cannot confine a command worker" }],
  };
}

/**
 * For a worker whose commands share its own variables. It runs outside any sandbox, so it must not find its programs
 * in someone else's code, or in the caches that sandboxed workers write.
 */
export function sharedEnvironment({ commandEnv = {}, writable = [], untrusted }: RunSpec): NodeJS.ProcessEnv {
  const isSafe = (value: string): boolean => !untrusted && !writable.some((folder) => value.includes(folder));
  return Object.fromEntries(Object.entries(commandEnv).filter(([, value]) => isSafe(value)));
}

function driver(name: string, spec: RunSpec, context: DriverContext): Driver {
  // The program remembers nothing, so a later turn gets the earlier ones again.
  let history = "";
  context.emit({
    type: "note",
    text: `${name} is a command worker. Tandem cannot confine it: it ran with all of your rights.`,
  });
  context.emit({ type: "session", id: null, model: spec.model ?? null });
  return {
    async prompt(text) {
      const env = {
        ...spec.commandEnv,
        TANDEM_MODEL: spec.model,
        TANDEM_EFFORT: spec.effort,
        TANDEM_ACCESS: spec.access,
      };
      const child = context.start([], { cwd: spec.cwd, env: { ...sharedEnvironment(spec), ...env }, transient: true });
      let answer = "";
      context.emit({ type: "asking" });
      child.process.stdout.setEncoding("utf8").on("data", (chunk: string) => {
        if (answer.length > MAX_ANSWER_CHARACTERS) {
          return context.fail(new TandemError("bad_output", `${name} printed more than 4 MB.`));
        }
        answer += chunk;
        context.emit({ type: "alive" });
      });
      child.process.stdin.end(history + text);
      if ((await child.exited) !== 0) return;
      history += `${text}\n\nYou answered:\n\n${answer}\n\n`;
      context.emit({ type: "answer", text: answer });
    },
    steer: async () => false,
    interrupt: () => {},
  };
}
