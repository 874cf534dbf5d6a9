import { attempt } from "../errors.ts";
import type { Platform } from "./platform.ts";

/** What Linux and macOS have in common. */
export const posix: Omit<Platform, "name" | "identityOf" | "identityOfChild" | "listProcesses"> = {
  listsQuickly: true,
  busyCodes: [],
  programEndings: [""],
  isSameProcess: (stored, found) => stored === found,
  signal: (pid, signal) => void attempt(() => process.kill(pid, signal)),
  // A group's number is not given out again while any of its members lives.
  killChild: (pid) => void attempt(() => process.kill(-pid, "SIGKILL")),
  shell: (line) => ["/bin/sh", "-c", line],
  commandFor: (file, args) => [file, ...args],
};
