import {
  constants,
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readlinkSync,
  symlinkSync,
  utimesSync,
} from "node:fs";
import { cp } from "node:fs/promises";
import { dirname } from "node:path";
import { onDisk } from "../../git/names.ts";
import { attempt, hasCode } from "../../system/errors.ts";
import { remove } from "../../system/files/storage.ts";
import { platform } from "../../system/platform/index.ts";
import { runProgram } from "../../system/processes/programs.ts";
import { pause } from "../../system/time.ts";

/** Both clone files where the file system can. */
const CP_FLAGS: Partial<Record<string, string[]>> = {
  linux: ["-RPp", "--reflink=auto"],
  macos: ["-RPpc"],
};

/** Copies files and links with their dates, by which git and build tools tell what has changed. Returns the links. */
export async function copyFiles(from: string, to: string, names: string[]): Promise<string[]> {
  const links: string[] = [];
  const folders = new Map([[".", true]]);
  // Nothing is copied through a link, which could lead out of either tree.
  const hasFolder = (name: string): boolean => {
    if (!folders.has(name)) {
      const isFolder = hasFolder(dirname(name)) && attempt(() => lstatSync(onDisk(from, name)).isDirectory());
      const there = isFolder && attempt(() => lstatSync(onDisk(to, name)));
      if (isFolder && !there) mkdirSync(onDisk(to, name));
      folders.set(name, there ? there.isDirectory() : Boolean(isFolder));
    }
    return folders.get(name) as boolean;
  };
  for (const [index, name] of names.entries()) {
    if (index % 200 === 0) await pause();
    if (name.endsWith("/") || !hasFolder(dirname(name))) continue;
    const [source, target] = [onDisk(from, name), onDisk(to, name)];
    try {
      const stats = lstatSync(source);
      if (stats.isSymbolicLink()) {
        symlinkSync(readlinkSync(source, "buffer"), target);
        links.push(name);
      } else if (stats.isDirectory()) hasFolder(name);
      else if (stats.isFile()) {
        copyFileSync(source, target, constants.COPYFILE_FICLONE | constants.COPYFILE_EXCL);
        utimesSync(target, stats.atimeMs / 1000, stats.mtimeMs / 1000);
      }
    } catch (error) {
      // The user may be editing, and deleting, meanwhile. A file that is there already is another version's.
      if (!hasCode(error, "ENOENT", "EACCES", "EEXIST")) throw error;
    }
  }
  return links;
}

/** Copies a whole folder to a path that does not exist yet. Hard links become files of their own. */
export async function copyFolder(from: string, to: string): Promise<void> {
  mkdirSync(dirname(to), { recursive: true });
  const flags = CP_FLAGS[platform.name];
  if (flags) {
    const { code, stderr } = await runProgram(["/bin/cp", ...flags, from, to], { env: { LC_ALL: "C" } });
    // A file that has gone meanwhile, or that the user cannot read either, is no reason to fail.
    const faults = stderr.split("\n").slice(stderr.length < 4000 ? 0 : 1, -1);
    if (code === 0 || (faults.length > 0 && faults.every((line) => /No such file|Permission denied/.test(line))))
      return;
    await removeCopy(to);
  }
  await cp(from, to, {
    recursive: true,
    verbatimSymlinks: true,
    preserveTimestamps: true,
    mode: constants.COPYFILE_FICLONE,
  });
}

/** For tens of thousands of files, `rm` takes half the time that Node does, and leaves the event loop free. */
export async function removeCopy(folder: string): Promise<void> {
  // A build may have made folders read-only.
  const script = 'rm -rf "$0" || { chmod -R u+rwx "$0" && rm -rf "$0"; }';
  if (platform.name !== "windows" && existsSync(folder))
    await runProgram(["/bin/sh", "-c", script, folder], { cwd: "/", env: { PATH: "/usr/bin:/bin" } });
  remove(folder);
}
