// What Tandem reads of Claude Code's stream. tests/protocols checks it against the types of the Claude Agent SDK.

export type Message =
  | { type: "system"; subtype: "init"; session_id: string; model: string }
  | { type: "system"; subtype: "status"; status: string | null }
  | { type: "system"; subtype: "compact_boundary" }
  | { type: "system"; subtype: "session_writes_lost"; lost: string[] }
  | Retry
  | Assistant
  | { type: "user"; uuid?: string; isSynthetic?: boolean; message: { content: string | Block[] } }
  | { type: "stream_event"; event: { type: "message_delta"; delta: { stop_reason: string | null } } }
  | Result
  | { type: "control_request"; request_id: string; request: ControlRequest }
  | { type: "control_response"; response: { request_id: string; response?: object; error?: string } };

export interface Retry {
  type: "system";
  subtype: "api_retry";
  error: string;
  error_status: number | null;
  retry_delay_ms: number;
  no_response?: object;
  usage_limit?: { resets_at: number };
}

/** One block of the model's message, or the class of an API error. */
export interface Assistant {
  type: "assistant";
  uuid: string;
  error?: string;
  supersedes?: string[];
  message: { model: string; content: Block[] };
}

export type Block =
  | { type: "text"; text: string }
  | { type: "tool_use"; id: string; name: string; input: unknown }
  | { type: "tool_result"; tool_use_id: string; is_error?: boolean; content?: unknown };

export interface Result {
  type: "result";
  subtype: string;
  is_error: boolean;
  api_error_status?: number | null;
  result?: string;
  errors?: string[];
  structured_output?: unknown;
  total_cost_usd?: number;
  usage?: Partial<Record<`${"input" | "output" | "cache_read_input" | "cache_creation_input"}_tokens`, number>>;
  permission_denials?: ToolCall[];
}

export type ControlRequest = PermissionRequest | { subtype: "hook_callback"; input: HookInput };

export interface PermissionRequest {
  subtype: "can_use_tool";
  tool_name: string;
  tool_use_id: string;
  input: ToolInput;
  decision_reason_type?: string;
  matched_ask_rule?: object;
}

export interface ToolCall {
  tool_name: string;
  tool_use_id: string;
  tool_input: unknown;
}

export interface HookInput extends ToolCall {
  hook_event_name: "PreToolUse" | "PostToolUse";
}

export type ToolInput = Partial<
  Record<"command" | "file_path" | "path" | "pattern" | "url" | "query" | "host", string>
> & {
  dangerouslyDisableSandbox?: boolean;
  questions?: { question: string; options?: { label: string }[] }[];
};

/** A settings file, of which everything that is not named here is passed on unread. */
export interface ClaudeSettings {
  env?: Record<string, string>;
  hooks?: Record<string, unknown>;
  model?: string;
  claudeMdExcludes?: string[];
  permissions?: Partial<Record<"allow" | "deny" | "ask" | "additionalDirectories", string[]>>;
  sandbox?: {
    enabled?: boolean;
    failIfUnavailable?: boolean;
    enableWeakerNestedSandbox?: boolean;
    allowAppleEvents?: boolean;
    excludedCommands?: string[];
    filesystem?: Partial<Record<"allowWrite" | "denyWrite" | "allowRead" | "denyRead", string[]>> & {
      allow?: PathEntry[];
      deny?: PathEntry[];
      disabled?: boolean;
    };
    network?: { allowedDomains?: string[]; deniedDomains?: string[]; allowLocalBinding?: boolean };
    credentials?: { envVars?: { name: string; mode: "deny" | "mask" }[] };
  };
}

export type PathEntry = string | { path: string | string[]; access?: "write" };

/** What Claude Code says of itself before it has a prompt. */
export interface Report {
  /** The organisation's managed settings, which no flag overrides. */
  policy: ClaudeSettings;
  isSandboxed: boolean;
  /** A version from before it reported on its sandbox, which had faults then. */
  isOlder: boolean;
}
