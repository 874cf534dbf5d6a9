import { defineConfig } from "vitest/config";

const SLOW = ["tests/**/*.slow.test.ts"];
const INSTALL = ["tests/install/*.test.ts"];
/** What needs only Node and git, for macOS and Windows. On Linux the other projects run these too. */
const PORTABLE = [
  "tests/portable/*.test.ts",
  "tests/flows/{quote-search,split}.test.ts",
  "tests/git/line-diff.test.ts",
  "tests/github/comment-text.test.ts",
  "tests/lifecycle/state.test.ts",
  "tests/system/secrets.test.ts",
];
const suite = (name: string, include: string[], exclude: string[] = []) => ({
  test: { name, include, exclude: ["**/node_modules/**", ...exclude], testTimeout: 300_000, hookTimeout: 120_000 },
});

export default defineConfig({
  test: {
    // Much of a test's time goes on waiting for a real CLI.
    maxWorkers: 3,
    projects: [
      suite("quick", ["tests/**/*.test.ts"], [...SLOW, ...INSTALL]),
      suite("slow", SLOW),
      suite("install", INSTALL),
      suite("portable", PORTABLE),
    ],
  },
});
