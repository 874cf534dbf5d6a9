import { linux } from "./linux.ts";
import { macos } from "./macos.ts";
import type { Platform } from "./platform.ts";
import { windows } from "./windows.ts";

/** The BSDs have what the macOS code needs, and no /proc. */
export const platform: Platform = process.platform === "linux" ? linux : process.platform === "win32" ? windows : macos;
