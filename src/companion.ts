import type { HookTask } from "./entrypoints/hooks/event.ts";

// This is built into dist/companion.cjs. Each entry point is loaded on demand, so that none pays for another.

export async function run(argv: string[]): Promise<void> {
  if (argv[0] === "mcp" && argv.length === 1) (await import("./entrypoints/mcp/server.ts")).serveMcp();
  else if (argv[0] === "supervise") await (await import("./entrypoints/supervisor.ts")).supervise();
  else await (await import("./entrypoints/cli/cli.ts")).runCli(argv);
}

export async function hook(task: HookTask): Promise<void> {
  await (await import("./entrypoints/hooks/handle.ts")).runHook(task);
}
