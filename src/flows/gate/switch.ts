import { existsSync } from "node:fs";
import type { Repository } from "../../git/repository.ts";
import { statePath } from "../../system/files/paths.ts";
import { remove, writeRecord } from "../../system/files/storage.ts";
import { digest } from "../../system/ids.ts";

// The switch is in Tandem's folder and not in the repository, so a clone cannot bring a gate along or turn one off.

export function isGateOn(repository: Repository): boolean {
  return existsSync(switchOf(repository));
}

export function setGate(repository: Repository, on: boolean): void {
  if (on) writeRecord(switchOf(repository), { repository: repository.commonDir });
  else remove(switchOf(repository));
}

function switchOf({ commonDir }: Repository): string {
  return statePath("gates", `${digest(commonDir)}.json`);
}
