import { createHash, randomInt } from "node:crypto";

export function randomId(length: number): string {
  return Array.from({ length }, () => randomInt(36).toString(36)).join("");
}

export function digest(content: string | Buffer): string {
  return createHash("sha256").update(content).digest("hex").slice(0, 32);
}
