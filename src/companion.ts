import type { Duty } from "./doors/hook-event.ts";

// This is built into dist/companion.cjs. Each front door is loaded on demand, so that none pays for another.

export async function run(argv: string[]): Promise<void> {
  if (argv[0] === "mcp" && argv.length === 1) (await import("./doors/mcp/server.ts")).serveMcp();
  else if (argv[0] === "supervise") await (await import("./doors/supervisor.ts")).supervise();
  else await (await import("./doors/cli/cli.ts")).runCli(argv);
}

export async function hook(duty: Duty): Promise<void> {
  await (await import("./doors/hook.ts")).runHook(duty);
}
