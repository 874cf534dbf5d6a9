import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { isSecretVariable } from "../../sandbox/credentials.ts";
import { TandemError } from "../../system/errors.ts";
import { ancestry } from "../../system/files/paths.ts";
import { platform } from "../../system/platform/index.ts";
import type { DriverContext, RunSpec } from "../worker.ts";
import { type Config, type PermissionProfile, projectSettings } from "./config.ts";
import { denials, permissionProfile } from "./permissions.ts";
import type { OpenThread } from "./protocol.ts";
import type { Server } from "./server.ts";

export interface Confinement {
  /** Sent again with every resume and fork. */
  params: { permissions?: string; config: Config } & Record<string, unknown>;
  /** Undefined where Codex starts no sandbox. */
  profile?: PermissionProfile;
  /**
   * Where a read is denied, each of Codex's looks at the folder starts a sandbox, so the folder is given only with the
   * turn. Not to a writer, whose model would first be told that it may not write there.
   */
  defersFolder: boolean;
  /** Whether the profile's network is on only because Codex's proxy keeps it to the sandbox's own loopback. */
  isLoopbackOnly: boolean;
}

export class PolicyError extends TandemError {
  readonly reason: string;

  constructor(reason: string) {
    const next = "Ask the administrator of its requirements.toml, or use another worker.";
    super("sandbox", `Codex's managed policy rules this job out, so nothing was run: ${reason}. ${next}`);
    this.reason = reason;
  }
}

export const PROFILE = "tandem-worker";

/**
 * Codex's proxy kills a command as soon as it asks for any host, as npm's update check does. Without the proxy's
 * variables that request just fails. Codex sets them last, so only the shell's own start-up can unset them.
 */
const UNSET_PROXY = `unset $(env | grep -io '^[a-z_]*proxy=' | tr -d =)
[ "$BASH_ENV" != "$TANDEM_STARTUP/.zshenv" ] || unset BASH_ENV
[ "$ZDOTDIR" != "$TANDEM_STARTUP" ] || unset ZDOTDIR
[ -z "$ZSH_NAME" ] || [ ! -f ~/.zshenv ] || . ~/.zshenv
`;

/** A thread has all of the user's configuration, except what this takes away. */
export async function confine(spec: RunSpec, server: Server, context: DriverContext): Promise<Confinement> {
  const { config, requirements } = server;
  const [skills, { config: project }] = await Promise.all([
    server.request("skills/list", { cwds: [spec.cwd] }),
    server.request("config/read", { cwd: spec.project?.cwd ?? spec.cwd }).catch(() => ({ config })),
  ]);
  const isSandboxed = spec.access !== "full" && !spec.unsandboxed;
  const profile = isSandboxed ? permissionProfile(spec, { config, project: project as Config }, context) : undefined;
  const isLoopbackOnly = spec.access === "write" && profile?.network?.enabled === false && canProxy(server);
  if (profile && isLoopbackOnly) profile.network = { enabled: true, allow_local_binding: true };

  const allowed = requirements.allowedPermissionProfiles;
  const deniesReads = Object.keys(denials(profile?.filesystem)).length > 0;
  const isPlainRead = spec.access === "read" && profile?.extends && !deniesReads;
  const name = allowed && !allowed[PROFILE] && isPlainRead ? ":read-only" : PROFILE;
  // A request that goes beyond the sandbox then comes to Tandem, which lists it and declines it unless told otherwise.
  const asks = profile && spec.access === "write" && requirements.allowedApprovalsReviewers?.includes("user") !== false;
  const policies = asks ? ["on-request", "never"] : ["never", "on-request"];
  const off = (table: unknown, ...more: string[]): object =>
    Object.fromEntries([...Object.keys(table ?? {}), ...more].map((key) => [key, { enabled: false }]));
  const policy = server.profile.shell_environment_policy;

  const params: Confinement["params"] = {
    cwd: spec.cwd,
    model: spec.model,
    approvalPolicy: policies.find((each) => requirements.allowedApprovalPolicies?.includes(each)) ?? policies[0],
    approvalsReviewer: "user",
    ...(profile ? { permissions: name } : { sandbox: "danger-full-access" }),
    config: {
      model_providers: server.profile.model_providers,
      ...(!spec.untrusted && !spec.rulesInPrompt && projectSettings(config, project as Config, spec.cwd)),
      ...(profile && { default_permissions: name, permissions: { [PROFILE]: profile } }),
      ...(isLoopbackOnly && { "features.network_proxy": true }),
      // A login shell's start-up files may export keys, and may replace the PATH that a private copy needs.
      ...((spec.untrusted || spec.commandEnv?.PATH) && { allow_login_shell: false, "features.shell_snapshot": false }),
      shell_environment_policy: {
        ...policy,
        ...excluding("RUST_LOG", config),
        set: { ...policy?.set, ...commandVariables(spec, config, context, isLoopbackOnly) },
      },
      // Keeps the repository's .codex folder out, and stops Codex from saving the folder as trusted.
      projects: Object.fromEntries(ancestry(spec.cwd).map((folder) => [folder, { trust_level: "untrusted" }])),
      mcp_servers: off(config.mcp_servers),
      // A managed policy can keep these two features on.
      plugins: off(config.plugins),
      apps: off(config.apps, "_default"),
      notify: [],
      agents: { enabled: false },
      // Otherwise a `$name` in a diff or a task would pull in the skill of that name, even one that the change adds.
      skills: {
        include_instructions: false,
        config: skills.data.flatMap((entry) => entry.skills).map(({ path }) => ({ path, enabled: false })),
      },
      web_search: spec.search ? "live" : "disabled",
    },
  };
  const needed = profile ? (spec.access === "write" ? "workspace-write" : "read-only") : "danger-full-access";
  if (requirements.allowedSandboxModes?.includes(needed) === false) {
    throw new PolicyError(`allowed_sandbox_modes leaves out ${needed}`);
  }
  return { params, profile, defersFolder: deniesReads && spec.access === "read", isLoopbackOnly };
}

/** Codex reports the settings that it really chose. Where a managed policy forbids Tandem's, it only warns. */
export async function confirmConfinement(asked: Confinement, got: OpenThread, server: Server): Promise<void> {
  const { params, profile, isLoopbackOnly } = asked;
  if (!profile) return;
  const active = got.activePermissionProfile?.id ?? got.sandbox.type;
  if (active !== params.permissions) {
    const key = server.requirements.allowedPermissionProfiles ? "allowed_permission_profiles" : "it";
    throw new PolicyError(`${key} puts ${active} in the place of the permission profile ${params.permissions}`);
  }
  if (got.approvalPolicy !== "never" && got.approvalsReviewer !== "user") {
    throw new PolicyError(
      `allowed_approval_policies leaves out never and allowed_approvals_reviewers leaves out user, so ${got.approvalsReviewer} could let a command out of the sandbox`,
    );
  }
  if (!["readOnly", "workspaceWrite"].includes(got.sandbox.type)) throw new PolicyError("the sandbox is off");
  if (got.sandbox.networkAccess && !profile.network?.enabled) throw new PolicyError("the network is on");
  if (!isLoopbackOnly) return;
  const { data } = await server.request("experimentalFeature/list", { threadId: got.thread.id, limit: 1000 });
  if (!data.some(({ name, enabled }) => name === "network_proxy" && enabled)) {
    throw new PolicyError("features.network_proxy is off, which would open the network");
  }
}

/** A thread remembers its last settings. These are the ones that the user finds on opening it in Codex. */
export function settingsForUser({ access }: RunSpec): object {
  return { approvalPolicy: "on-request", permissions: access === "read" ? ":read-only" : ":workspace" };
}

/**
 * With its network off, Codex's Linux sandbox also refuses loopback and the sockets that Node gives a child process.
 * Behind its proxy, a command has a loopback of its own. Settings for that proxy could allow hosts, so they rule it out.
 */
function canProxy({ config, requirements }: Server): boolean {
  const setting = requirements.featureRequirements?.network_proxy ?? config.features?.network_proxy ?? true;
  return platform.name === "linux" && setting === true && !requirements.network;
}

/** Keeps a variable from commands. A rule in the other of Codex's two forms would replace all of the user's. */
function excluding(name: string, { shell_environment_policy: policy }: Config): object {
  if (policy?.filters) return { filters: { ...policy.filters, [name]: "exclude" } };
  return { exclude: [...(policy?.exclude ?? []), name] };
}

function commandVariables(
  spec: RunSpec,
  config: Config,
  { scratch, env }: DriverContext,
  isLoopbackOnly: boolean,
): Record<string, string> {
  const inherited = { ...env, ...config.shell_environment_policy?.set };
  const keys = Object.keys(inherited).filter((name) => spec.untrusted && isSecretVariable(name, inherited[name] ?? ""));
  const variables: Record<string, string> = Object.fromEntries(keys.map((name) => [name, ""]));
  // Codex itself runs with Tandem's log filter, so commands get the user's own back.
  if (inherited.RUST_LOG) variables.RUST_LOG = inherited.RUST_LOG;
  if (spec.access === "write" && !spec.unsandboxed) {
    for (const name of ["TMPDIR", "TEMP", "TMP"]) variables[name] = join(scratch, "tmp");
  }
  if (isLoopbackOnly) {
    writeFileSync(join(scratch, ".zshenv"), UNSET_PROXY);
    variables.TANDEM_STARTUP = scratch;
    variables.BASH_ENV = inherited.BASH_ENV ?? join(scratch, ".zshenv");
    variables.ZDOTDIR = inherited.ZDOTDIR ?? scratch;
    variables.npm_config_update_notifier = "false";
  }
  return { ...variables, ...spec.commandEnv };
}
