import { messageOf } from "../../system/errors.ts";
import { platform } from "../../system/platform/index.ts";
import { oneLine } from "../../system/text/format.ts";
import type { Diagnosis, DriverContext } from "../worker.ts";
import { type Confinement, PROFILE } from "./confinement.ts";
import { EXTENSIONS_OFF, type Server, startAppServer } from "./server.ts";

const FIXES = {
  linux: "install bubblewrap and allow it user namespaces; `codex doctor` says more",
  macos: "`codex doctor` says more",
  windows: 'set sandbox = "elevated" under [windows] in Codex\'s config.toml, then start codex once and let it set up',
};

/**
 * Codex reports no event for a command that its sandbox could not start, so the only way to know is to try one.
 * That takes a second server, since a command outside a thread can only have a profile that the server started with.
 */
export async function trySandbox(
  { params, profile }: Confinement,
  server: Server,
  context: DriverContext,
): Promise<Diagnosis> {
  const isWindows = platform.name === "windows";
  const failed = (why: string): Diagnosis => ({
    topic: "sandbox",
    ok: false,
    detail: `cannot start: ${oneLine(why, 200)}`,
    fix: FIXES[platform.name],
  });
  if (isWindows && (await server.request("windowsSandbox/readiness")).status === "notConfigured") {
    return failed("Codex's Windows sandbox is not set up, so it can run no command");
  }
  const trial = await startAppServer(context, {
    ...server.profile,
    ...EXTENSIONS_OFF,
    default_permissions: params.permissions,
    permissions: { [PROFILE]: { ...profile, network: { enabled: false } } },
  });
  const { exitCode, stderr } = await trial
    .request("command/exec", {
      command: isWindows ? ["cmd.exe", "/c", "exit"] : ["/bin/sh", "-c", ":"],
      cwd: params.cwd,
      disableTimeout: true,
    })
    .catch((error) => ({ exitCode: 1, stderr: messageOf(error) }));
  trial.process.stdin.end();
  return exitCode === 0 ? { topic: "sandbox", ok: true, detail: "starts" } : failed(stderr);
}
