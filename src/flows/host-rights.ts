import { isInsideWorker } from "../contract/environment.ts";
import type { Access } from "../contract/job.ts";
import { allowsWriting, type Caller, type Request, ruleFor } from "../contract/request.ts";
import type { Settings } from "../contract/settings.ts";
import { findRepository, worktreesOf } from "../git/repository.ts";
import { requireSandbox } from "../sandbox/sandbox.ts";
import { messageOf, refusal } from "../system/errors.ts";
import { isWithin, settingsPath } from "../system/files/paths.ts";
import type { Worker } from "../workers/worker.ts";

// The MCP server runs outside its host's sandbox. Everything that keeps it from being a way round is in this file.

export function refuseInsideWorker(): void {
  if (isInsideWorker()) {
    throw refusal("Tandem does not do this from inside one of its own workers (TANDEM_DEPTH is set).");
  }
}

/** A host cannot lift the sandbox, or run a command outside one, unless the user's settings offer that. */
export async function checkHostRequest(request: Request, settings: Settings): Promise<void> {
  const { input, caller, cwd } = request;
  if (caller.host === null) return;
  if (ruleFor(caller.sandbox, cwd)?.hidden) {
    throw refusal(
      `The host's sandbox does not allow reading ${cwd}, so Tandem will not either. Run this in a terminal.`,
    );
  }
  if (input.access === "full" && (caller.sandbox || !settings.hosts_may_use_full_access)) {
    const how = caller.sandbox ? "" : `, or set hosts_may_use_full_access in ${settingsPath()}`;
    throw refusal(`A host cannot ask for full access. Run this in a terminal${how}.`);
  }
  if (!isHostsOwnCheck(request, settings)) return;
  await requireSandbox().catch((error: unknown) => {
    const advice = `Or run this in a terminal, or add the command to "checks" in ${settingsPath()}.`;
    throw refusal(`A host's own check command runs only in a sandbox. ${messageOf(error)} ${advice}`);
  });
}

export function isHostsOwnCheck({ input, caller }: Request, settings: Settings): boolean {
  return caller.host !== null && Boolean(input.check) && !settings.checks.includes(input.check as string);
}

export function mayUse(worker: Worker, access: Access, caller: Caller): boolean {
  return !(worker.unconfined && access !== "read" && caller.sandbox);
}

/** The folder in which a job may write: the repository, or as much of it as the host works in. */
export async function writableFolder(caller: Caller, root: string, cwd: string): Promise<string> {
  const folders = await hostFolders(caller, root);
  const folder = [
    root,
    ...folders.filter((candidate) => isWithin(root, candidate) && isWithin(candidate, cwd)),
    cwd,
  ].find((candidate) => canWrite(caller, folders, candidate));
  if (folder) return folder;
  throw denial(caller, folders, cwd);
}

/** Returns a check that throws unless the caller may write each of the paths, which lie in the repository at `root`. */
export async function writeGuard(caller: Caller, root: string): Promise<(paths: string[]) => void> {
  const folders = await hostFolders(caller, root);
  return (paths) => {
    const denied = paths.find((path) => !canWrite(caller, folders, path));
    if (denied) throw denial(caller, folders, denied);
  };
}

/** The host's workspace, and `root` too if that is another worktree of it. */
async function hostFolders({ host, workspace }: Caller, root: string): Promise<string[]> {
  if (host === null) return [root];
  if (isWithin(workspace, root)) return [workspace];
  const own = await findRepository(workspace);
  return own && own.root !== root && (await worktreesOf(own)).includes(root) ? [workspace, root] : [workspace];
}

function canWrite({ sandbox }: Caller, folders: string[], path: string): boolean {
  return folders.some((folder) => isWithin(folder, path)) && allowsWriting(sandbox, path);
}

function denial({ workspace }: Caller, folders: string[], path: string): Error {
  if (!folders.some((folder) => isWithin(folder, path))) {
    return refusal(
      `${path} is outside the host's workspace (${workspace}), so Tandem will not write there. Run this in a terminal.`,
    );
  }
  return refusal(
    `The host's sandbox does not allow writing to ${path}, so Tandem will not either. Give the host write access, or ask for a read-only job.`,
  );
}
