// Compiles only while src/workers/claude/protocol.ts fits the types that the Claude Agent SDK publishes.
import type * as Sdk from "@anthropic-ai/claude-agent-sdk";
import type {
  Block,
  ClaudeSettings,
  HookInput,
  Message,
  PermissionRequest,
} from "../../src/workers/claude/protocol.ts";

/** The kinds that Tandem passes over. A new kind fails the check until it is handled, or listed here. */
type Ignored =
  // Of features that a worker does not have.
  | `system/${"task_notification" | "task_started" | "task_updated" | "task_progress" | "background_tasks_changed"}`
  | `system/${"hook_started" | "hook_progress" | "hook_response" | "plugin_install" | "commands_changed"}`
  | `system/${"local_command_output" | "files_persisted" | "memory_recall" | "elicitation_complete" | "mirror_error"}`
  | `system/${"control_request_progress" | "worker_shutting_down"}`
  | "prompt_suggestion"
  | "conversation_reset"
  // Said again by the next assistant message, retry or result.
  | `system/${"model_refusal_fallback" | "model_refusal_no_fallback" | "permission_denied" | "thinking_tokens"}`
  | "rate_limit_event"
  // For a screen.
  | `system/${"informational" | "notification" | "session_state_changed"}`
  | "auth_status"
  | "tool_progress"
  | "tool_use_summary";

type Kind<M> = M extends { type: "system"; subtype: infer S extends string }
  ? `system/${S}`
  : M extends { type: infer T }
    ? T
    : never;
type OfKind<M, K> = M extends unknown ? (Kind<M> extends K ? M : never) : never;
type None<T extends never> = T;
type Fits<Ours, Theirs extends Ours> = Theirs;
type Keys<T> = T extends unknown ? keyof T : never;

type Published = Sdk.SDKMessage | Sdk.SDKControlRequest | Sdk.SDKControlResponse;
type Ours<K> = OfKind<Message, K>;
type Theirs<K> = OfKind<Published, K>;
/** These hold unions of which Tandem names only some members, and are checked member by member. */
type Nested = "assistant" | "user" | "stream_event" | "control_request";
type Flat = Exclude<Kind<Message>, Nested>;
type TheirBlock = Theirs<"assistant">["message"]["content"][number];
type TheirInput = Exclude<Theirs<"user">["message"]["content"], string>[number];
type TheirRequest = Extract<Sdk.SDKControlRequest["request"], { subtype: "can_use_tool" }>;
type TheirSandbox = NonNullable<Sdk.Settings["sandbox"]>;

export type NewKinds = None<Exclude<Kind<Published>, Kind<Message> | Ignored>>;
export type VanishedKinds = None<Exclude<Kind<Message> | Ignored, Kind<Published>>>;
export type VanishedFields = None<{ [K in Kind<Message>]: Exclude<Keys<Ours<K>>, Keys<Theirs<K>>> }[Kind<Message>]>;
export type Shapes = [
  Fits<Ours<Flat>, Theirs<Flat>>,
  Fits<Omit<Ours<"assistant">, "message">, Theirs<"assistant">>,
  Fits<Omit<Ours<"assistant">["message"], "content">, Theirs<"assistant">["message"]>,
  Fits<Omit<Ours<"user">, "message">, Theirs<"user">>,
  Fits<Block, Extract<TheirBlock | TheirInput, { type: Block["type"] }>>,
  Fits<Ours<"stream_event">["event"], Extract<Theirs<"stream_event">["event"], { type: "message_delta" }>>,
  Fits<Omit<PermissionRequest, "input">, TheirRequest>,
  None<Exclude<keyof PermissionRequest, keyof TheirRequest>>,
  Fits<HookInput, Sdk.PreToolUseHookInput | Sdk.PostToolUseHookInput>,
  Fits<ClaudeSettings, Sdk.Settings>,
];

/** A new sandbox setting may open the sandbox. See that confinement.ts and policy.ts hold, and then list it. */
export type NewSandboxSettings = None<
  Exclude<
    Known<TheirSandbox> | Known<NonNullable<TheirSandbox["filesystem"]>>,
    | keyof NonNullable<ClaudeSettings["sandbox"]>
    | keyof NonNullable<NonNullable<ClaudeSettings["sandbox"]>["filesystem"]>
    | `allow${"ManagedExcludedCommandsOnly" | "ManagedReadPathsOnly" | "NestedUserNamespaces" | "NewRepositories"}`
    | "allowUnsandboxedCommands"
    | "autoAllowBashIfSandboxed"
    | "enableWeakerNetworkIsolation"
    | "ignoreViolations"
    | "bwrapPath"
    | "socatPath"
    | "ripgrep"
    | "limits"
  >
>;
type Known<T> = keyof { [K in keyof T as string extends K ? never : K]: true };
