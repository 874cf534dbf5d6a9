import { join } from "node:path";
import { expect } from "vitest";
import { KITS, useKit } from "../../support/codex.ts";
import { host } from "../../support/hosts.ts";
import { ROOT, test } from "../../support/index.ts";

// When a newer Codex adds a kind, handle it in src/workers/codex/events.ts, or list it here.

const IGNORED_NOTIFICATIONS = `
  thread/started thread/status/changed thread/readState/changed thread/archived thread/deleted thread/unarchived
  thread/closed thread/reverted thread/name/updated thread/section/changed thread/attachment/updated thread/goal/updated
  thread/goal/cleared thread/prediction/updated thread/queue/changed thread/project/updated thread/environment/connected
  thread/environment/disconnected thread/settings/updated thread/search/partial thread/compacted
  thread/realtime/started thread/realtime/itemAdded thread/realtime/item/started thread/realtime/item/completed
  thread/realtime/transcript/done thread/realtime/sdp thread/realtime/error thread/realtime/closed
  turn/diff/updated turn/plan/updated turn/moderationMetadata
  item/autoApprovalReview/started item/autoApprovalReview/completed item/commandExecution/terminalInteraction
  item/fileChange/patchUpdated item/mcpToolCall/progress item/reasoning/summaryPartAdded
  autoApprovalReview/strictReviewRequired rawResponseItem/completed rawResponse/completed serverRequest/resolved
  hook/started hook/completed skills/changed project/changed process/exited fs/changed app/list/updated
  mcpServer/oauthLogin/completed mcpServer/startupStatus/updated mcpServer/event/stream/notification
  account/updated account/gatewayOAuth/changed account/rateLimits/updated account/login/completed
  remoteControl/status/changed externalAgentConfig/import/progress externalAgentConfig/import/completed
  model/verification model/safetyBuffering/updated modelProvider/authRecoveryStarted modelProvider/authRecoveryCompleted
  warning guardianWarning deprecationNotice fuzzyFileSearch/sessionUpdated fuzzyFileSearch/sessionCompleted
  windows/worldWritableWarning windowsSandbox/setupCompleted`;
/** These are answered with "unknown method". Codex sends them only to a client that has asked for them. */
const IGNORED_REQUESTS = `
  item/tool/call account/chatgptAuthTokens/refresh attestation/generate currentTime/read
  applyPatchApproval execCommandApproval`;
/** These count only as a sign of life. */
const IGNORED_ITEMS = `
  hookPrompt functionCallOutput plan reasoning mcpToolCall dynamicToolCall collabAgentToolCall subAgentActivity
  imageView sleep imageGeneration enteredReviewMode exitedReviewMode`;

const RESPONSES = {
  "account/read": "GetAccountResponse",
  "config/read": "ConfigReadResponse",
  "configRequirements/read": "ConfigRequirementsReadResponse",
  "skills/list": "SkillsListResponse",
  "hooks/list": "HooksListResponse",
  "experimentalFeature/list": "ExperimentalFeatureListResponse",
  "windowsSandbox/readiness": "WindowsSandboxReadinessResponse",
  "command/exec": "CommandExecResponse",
  "thread/start": "ThreadStartResponse",
  "thread/resume": "ThreadResumeResponse",
  "thread/fork": "ThreadForkResponse",
  "turn/start": "TurnStartResponse",
};

const union = (names) => JSON.stringify(names.trim().split(/\s+/)).slice(1, -1).replaceAll(",", " | ");

const source = (isNewest) => `
  import type * as Ours from ${JSON.stringify(join(ROOT, "src/workers/codex/protocol.ts"))};
  import type { ServerNotification, ServerRequest, v2 } from "./vendor/index";

  type Fits<Theirs extends Expected, Expected> = Theirs;
  type Handled = Ours.Notification["method"];
  type Delta = \`\${string}\${"delta" | "Delta"}\`;
  type Asked = Ours.ServerRequest["method"];
  type WithItem = "item/started" | "item/completed";
  type Pick<Union, Method> = Extract<Union, { method: Method }>;

  export type Checks = [
    Fits<ServerNotification["method"], Handled | Delta | "configWarning" | ${union(IGNORED_NOTIFICATIONS)}>,
    Fits<ServerRequest["method"], Asked | ${union(IGNORED_REQUESTS)}>,
    Fits<v2.ThreadItem["type"], Ours.Item["type"] | ${union(IGNORED_ITEMS)}>,

    Fits<Handled | "configWarning", ServerNotification["method"]>,
    Fits<Asked, ServerRequest["method"]>,
    Fits<Ours.Item["type"], v2.ThreadItem["type"]>,

    Fits<Pick<ServerNotification, Exclude<Handled, WithItem>>, Ours.Notification>,
    Fits<Pick<ServerNotification, WithItem>["params"], { item: v2.ThreadItem }>,
    Fits<Pick<ServerRequest, Asked>, Ours.ServerRequest>,
    Fits<Extract<v2.ThreadItem, { type: Ours.Item["type"] }>, Ours.Item>,
    ${Object.entries(RESPONSES).map(([method, type]) => `Fits<v2.${type}, Ours.Results["${method}"]>`)},

    // An optional field would fit even after Codex had renamed it.
    ${isNewest ? "Fits<keyof Ours.Requirements, keyof v2.ConfigRequirements>," : ""}
    ${isNewest ? 'Fits<keyof Ours.OpenThread["thread"], keyof v2.Thread>,' : ""}
    Fits<keyof Ours.TurnError, keyof v2.TurnError>,
  ];`;

test.for(KITS)("Tandem's types fit those of the Codex in the kit %s, and miss no kind", async (kit, { lab }) => {
  useKit(lab, kit);
  await host(lab, "codex", "app-server", "generate-ts", "--experimental", "--out", join(lab.repo, "vendor"));
  const compilerOptions = { module: "preserve", typeRoots: [join(ROOT, "node_modules/@types")] };
  lab.write({
    "check.ts": source(kit === "hosts"),
    "tsconfig.json": JSON.stringify({ extends: join(ROOT, "tsconfig.json"), compilerOptions, include: ["check.ts"] }),
  });
  expect(await lab.run([join(ROOT, "node_modules/.bin/tsc")])).toMatchObject({ stdout: "", code: 0 });
});
