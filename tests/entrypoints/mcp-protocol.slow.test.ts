import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { ROOT, test } from "../support/index.ts";

// The server's messages have the SDK's own types. When a newer SDK adds a kind, handle it or list it here.

const HANDLED = "initialize ping tools/list tools/call notifications/cancelled";
/** Tandem declares no capability that these belong to, or has nothing to do for them. */
const IGNORED = `
  server/discover subscriptions/listen completion/complete logging/setLevel prompts/get prompts/list
  resources/list resources/templates/list resources/read resources/subscribe resources/unsubscribe
  tasks/get tasks/result tasks/list tasks/cancel
  notifications/initialized notifications/progress notifications/roots/list_changed notifications/tasks/status`;

test("every kind of message that an MCP client can send is handled or listed as ignored", async ({ lab }) => {
  const known = `${HANDLED} ${IGNORED}`.split(/\s+/).map((name) => `"${name}"`);
  symlinkSync(join(ROOT, "node_modules"), join(lab.repo, "node_modules"));
  lab.write({
    "check.mts": `import type { ClientNotification, ClientRequest } from "@modelcontextprotocol/server";
      declare const sent: (ClientRequest | ClientNotification)["method"];
      export const known: ${known.join(" | ")} = sent;`,
    "tsconfig.json": JSON.stringify({ extends: join(ROOT, "tsconfig.json"), include: ["check.mts"] }),
  });
  expect(await lab.run([join(ROOT, "node_modules/.bin/tsc")])).toMatchObject({ stdout: "", code: 0 });
});
