const [first, ...rest] = process.argv.slice(2);
const wantsHelp = rest.includes("--help") || rest.includes("-h");

// Each front door is loaded on demand: a hook runs at every turn, and must cost next to nothing.
if (first === "hook" && !wantsHelp) void import("./doors/hook.ts").then(({ runHook }) => runHook(rest));
else if (first === "mcp" && rest.length === 0) void import("./doors/mcp/server.ts").then(({ serveMcp }) => serveMcp());
else if (first === "supervise") void import("./doors/supervisor.ts").then(({ supervise }) => supervise());
else void import("./doors/cli/cli.ts").then(({ runCli }) => runCli(process.argv.slice(2)));
