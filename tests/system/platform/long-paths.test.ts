import { expect, test, vi } from "vitest";
import { onDisk } from "../../../src/git/names.ts";

vi.mock("node:path", async (original) => (await original()).win32);

test("on Windows a path is given in the form that may be longer than 260 characters", () => {
  expect(onDisk("C:\\shop", "src/cart.js").toString()).toBe("\\\\?\\C:\\shop\\src\\cart.js");
  expect(onDisk("\\\\server\\share\\shop", "cart.js").toString()).toBe("\\\\?\\UNC\\server\\share\\shop\\cart.js");
});
