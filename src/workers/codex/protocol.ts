// The parts of Codex's app-server protocol that Tandem reads. A test holds them to `codex app-server generate-ts`.

import type { Question } from "../requests.ts";

/** What each request is answered with. */
export interface Results {
  initialize: unknown;
  "account/read": { account: { type: string } | null; requiresOpenaiAuth: boolean };
  "account/login/start": unknown;
  "config/read": { config: object };
  "configRequirements/read": { requirements: Requirements | null };
  "skills/list": { data: { skills: { path: string }[] }[] };
  "hooks/list": { data: { hooks: { pluginId: string | null; trustStatus: string }[] }[] };
  "experimentalFeature/list": { data: { name: string; enabled: boolean }[] };
  "windowsSandbox/readiness": { status: "ready" | "notConfigured" | "updateRequired" };
  "command/exec": { exitCode: number; stderr: string };
  "thread/start": OpenThread;
  "thread/resume": OpenThread;
  "thread/fork": OpenThread;
  "thread/inject_items": unknown;
  "thread/settings/update": unknown;
  "turn/start": { turn: Turn };
  "turn/steer": unknown;
  "turn/interrupt": unknown;
}

export type Notification =
  | { method: "turn/started" | "turn/completed"; params: { turn: Turn } }
  | { method: "item/started" | "item/completed"; params: { item: Item } }
  | { method: "error"; params: { error: TurnError; willRetry: boolean } }
  | { method: "model/rerouted"; params: { toModel: string } }
  | { method: "thread/tokenUsage/updated"; params: { turnId: string; tokenUsage: { last: Tokens } } };

export type ServerRequest =
  | {
      method: "item/commandExecution/requestApproval";
      params: { command?: string | null; networkApprovalContext?: { host: string } | null };
    }
  | { method: "item/fileChange/requestApproval"; params: { itemId: string; grantRoot?: string | null } }
  | { method: "item/permissions/requestApproval"; params: { permissions: object } }
  | { method: "item/tool/requestUserInput"; params: { questions: (Question & { id: string })[] } }
  | { method: "mcpServer/elicitation/request"; params: object };

export type Item = { id: string; status?: string; aggregatedOutput?: string | null } & (
  | { type: "userMessage" | "webSearch" | "contextCompaction" }
  | { type: "agentMessage"; text: string; delivery?: string | null; questions?: object[] | null }
  | { type: "commandExecution"; command: string; commandActions: { type: string; command: string }[] }
  | { type: "fileChange"; changes: { path: string; kind: { type: string; move_path?: string | null } }[] }
);

/** The settings that Codex really chose for a thread. */
export interface OpenThread {
  thread: { id: string; attachedToThreadId?: string | null };
  model: string;
  approvalPolicy: string | object;
  approvalsReviewer: string;
  sandbox: { type: string; networkAccess?: boolean | string };
  activePermissionProfile: { id: string } | null;
}

/** What an organisation requires. */
export interface Requirements {
  allowedApprovalPolicies?: (string | object)[] | null;
  allowedApprovalsReviewers?: string[] | null;
  allowedPermissionProfiles?: Record<string, boolean | undefined> | null;
  allowedSandboxModes?: string[] | null;
  allowedWebSearchModes?: string[] | null;
  cliAuthCredentialsStore?: string | null;
  featureRequirements?: Record<string, boolean | undefined> | null;
  network?: object | null;
}

export interface TurnError {
  message: string;
  /** A name, or an object whose one key is a name. */
  codexErrorInfo?: string | Record<string, unknown> | null;
  additionalDetails?: string | null;
}

interface Turn {
  id: string;
  status: string;
  error: TurnError | null;
}

interface Tokens {
  inputTokens: number;
  outputTokens: number;
}
