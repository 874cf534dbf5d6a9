import { expect, test } from "vitest";
import { sharedEnvironment } from "../../src/workers/command.ts";

test("a worker without a sandbox gets a copy's paths, but not the shared caches or the paths of someone else's code", () => {
  const spec = { commandEnv: { PATH: "/copy/bin", XDG_CACHE_HOME: "/caches/xdg" }, writable: ["/caches"] };
  expect([sharedEnvironment(spec), sharedEnvironment({ ...spec, untrusted: true })]).toEqual([
    { PATH: "/copy/bin" },
    {},
  ]);
});
