// Generated from src/ by `npm run build`. Do not edit.
"use strict";

// src/contract/environment.ts
var words = (text) => text.trim().split(/\s+/);
var FORWARDED_VARIABLES = words(`
  TANDEM_HOME TANDEM_DEPTH XDG_STATE_HOME XDG_CONFIG_HOME XDG_DATA_HOME XDG_CACHE_HOME XDG_RUNTIME_DIR
  DBUS_SESSION_BUS_ADDRESS TMPDIR LC_ALL TZ GIT_CONFIG_GLOBAL GIT_CONFIG_SYSTEM GIT_CONFIG_NOSYSTEM

  ANTHROPIC_API_KEY ANTHROPIC_AUTH_TOKEN ANTHROPIC_BASE_URL ANTHROPIC_CUSTOM_HEADERS ANTHROPIC_BETAS ANTHROPIC_MODEL
  ANTHROPIC_SMALL_FAST_MODEL ANTHROPIC_DEFAULT_OPUS_MODEL ANTHROPIC_DEFAULT_SONNET_MODEL ANTHROPIC_DEFAULT_HAIKU_MODEL
  CLAUDE_CONFIG_DIR CLAUDE_CODE_OAUTH_TOKEN CLAUDE_CODE_EFFORT_LEVEL CLAUDE_CODE_MAX_OUTPUT_TOKENS CLAUDE_CODE_MAX_RETRIES
  CLAUDE_CODE_TMPDIR CLAUDE_CODE_GIT_BASH_PATH CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC
  CLAUDE_CODE_DISABLE_EXPERIMENTAL_BETAS API_TIMEOUT_MS DISABLE_TELEMETRY DISABLE_ERROR_REPORTING DISABLE_AUTOUPDATER

  CLAUDE_CODE_USE_BEDROCK CLAUDE_CODE_SKIP_BEDROCK_AUTH ANTHROPIC_BEDROCK_BASE_URL AWS_REGION AWS_DEFAULT_REGION
  AWS_PROFILE AWS_ACCESS_KEY_ID AWS_SECRET_ACCESS_KEY AWS_SESSION_TOKEN AWS_BEARER_TOKEN_BEDROCK AWS_CONFIG_FILE
  AWS_SHARED_CREDENTIALS_FILE AWS_ROLE_ARN AWS_WEB_IDENTITY_TOKEN_FILE AWS_CA_BUNDLE
  CLAUDE_CODE_USE_VERTEX CLAUDE_CODE_SKIP_VERTEX_AUTH ANTHROPIC_VERTEX_BASE_URL ANTHROPIC_VERTEX_PROJECT_ID
  CLOUD_ML_REGION CLOUDSDK_CONFIG GOOGLE_APPLICATION_CREDENTIALS GOOGLE_CLOUD_PROJECT GOOGLE_CLOUD_LOCATION
  CLAUDE_CODE_USE_FOUNDRY CLAUDE_CODE_SKIP_FOUNDRY_AUTH ANTHROPIC_FOUNDRY_API_KEY ANTHROPIC_FOUNDRY_BASE_URL
  ANTHROPIC_FOUNDRY_RESOURCE AZURE_CLIENT_ID AZURE_CLIENT_SECRET AZURE_TENANT_ID

  CODEX_HOME CODEX_SQLITE_HOME CODEX_API_KEY CODEX_CA_CERTIFICATE OPENAI_API_KEY OPENAI_BASE_URL OPENAI_ORGANIZATION
  OPENAI_PROJECT AZURE_OPENAI_API_KEY OPENROUTER_API_KEY
  GEMINI_API_KEY GEMINI_MODEL GEMINI_CLI_HOME GOOGLE_API_KEY GOOGLE_GEMINI_BASE_URL GOOGLE_GENAI_USE_VERTEXAI
  OPENCODE_API_KEY OPENCODE_CONFIG OPENCODE_CONFIG_DIR OPENCODE_DISABLE_MODELS_FETCH OLLAMA_HOST

  HTTP_PROXY HTTPS_PROXY ALL_PROXY NO_PROXY http_proxy https_proxy all_proxy no_proxy
  NODE_EXTRA_CA_CERTS SSL_CERT_FILE SSL_CERT_DIR CLAUDE_CODE_CLIENT_CERT CLAUDE_CODE_CLIENT_KEY
  CLAUDE_CODE_CLIENT_KEY_PASSPHRASE npm_config_registry NPM_CONFIG_REGISTRY npm_config_userconfig NPM_CONFIG_USERCONFIG

  USERPROFILE HOMEDRIVE HOMEPATH APPDATA LOCALAPPDATA PROGRAMDATA PROGRAMFILES SYSTEMROOT SYSTEMDRIVE WINDIR COMSPEC
  PATHEXT TEMP TMP USERNAME
`);
function isInsideWorker() {
  return Boolean(process.env.TANDEM_DEPTH) && process.env.TANDEM_DEPTH !== "0";
}

// src/system/errors.ts
function hasCode(error, ...codes) {
  return codes.includes(error?.code ?? "");
}
function attempt(work) {
  try {
    return work();
  } catch {
    return void 0;
  }
}

// src/system/files/paths.ts
var import_node_os = require("node:os");
var import_node_path = require("node:path");
function statePath(...parts) {
  const { TANDEM_HOME, XDG_STATE_HOME } = process.env;
  return (0, import_node_path.resolve)(TANDEM_HOME || (0, import_node_path.join)(XDG_STATE_HOME || (0, import_node_path.join)((0, import_node_os.homedir)(), ".local", "state"), "tandem"), ...parts);
}
function sessionPath(session, ...parts) {
  return statePath("sessions", session.replace(/[^\w-]/g, "_").slice(0, 100), ...parts);
}

// src/system/files/storage.ts
var import_node_fs = require("node:fs");
var import_node_path2 = require("node:path");
var FORMAT = 1;
function makeFolder(path) {
  (0, import_node_fs.mkdirSync)(path, { recursive: true, mode: 448 });
  return path;
}
function listFolder(path) {
  return attempt(() => (0, import_node_fs.readdirSync)(path)) ?? [];
}
function writeAtomic(path, content, { once, durable } = {}) {
  makeFolder((0, import_node_path2.dirname)(path));
  const draft = `${path}.${process.pid}.tmp`;
  const descriptor = (0, import_node_fs.openSync)(draft, "w", 384);
  try {
    try {
      (0, import_node_fs.writeFileSync)(descriptor, content);
      if (durable) (0, import_node_fs.fsyncSync)(descriptor);
    } finally {
      (0, import_node_fs.closeSync)(descriptor);
    }
    (once ? import_node_fs.linkSync : import_node_fs.renameSync)(draft, path);
    return true;
  } catch (error) {
    if (once && hasCode(error, "EEXIST")) return false;
    throw error;
  } finally {
    (0, import_node_fs.rmSync)(draft, { force: true });
  }
}
function writeRecord(path, record, options) {
  return writeAtomic(path, JSON.stringify({ format: FORMAT, ...record }), options);
}

// src/system/processes/identity.ts
var import_node_fs2 = require("node:fs");
var import_node_module = require("node:module");
function identify(pid) {
  const identity = process.platform === "linux" ? linuxIdentity(pid) : startTime(pid);
  return identity ? { pid, identity } : void 0;
}
function linuxStat(pid) {
  const stat = attempt(() => (0, import_node_fs2.readFileSync)(`/proc/${pid}/stat`, "utf8"));
  const fields = stat?.slice(stat.lastIndexOf(")") + 2).split(" ");
  if (!fields || fields[0] === "Z" || fields[0] === "X") return void 0;
  return { parent: Number(fields[1]), session: Number(fields[3]), started: Number(fields[19]) };
}
var realm;
function linuxIdentity(pid) {
  const stat = linuxStat(pid);
  realm ??= [
    attempt(() => (0, import_node_fs2.readFileSync)("/proc/sys/kernel/random/boot_id", "latin1").slice(0, 8)),
    attempt(() => (0, import_node_fs2.readlinkSync)("/proc/self/ns/pid").replace(/\D/g, ""))
  ].join(".");
  return stat && `${realm}.${stat.started}`;
}
function startTime(pid) {
  const { spawnSync } = (0, import_node_module.createRequire)(process.execPath)("node:child_process");
  const [program, ...args] = process.platform === "win32" ? ["powershell.exe", "-NoProfile", "-Command", `(Get-Process -Id ${Number(pid)}).StartTime.ToFileTimeUtc()`] : ["/bin/ps", "-o", "lstart=", "-p", String(pid)];
  const env = { ...process.env, LC_ALL: "C", TZ: "UTC" };
  return spawnSync(program, args, { encoding: "utf8", windowsHide: true, env }).stdout?.replace(/\W/g, "");
}

// src/entrypoints/host-session.ts
function recordSessionOfParent(session) {
  writeRecord(parentFile(), { session });
}
function parentFile() {
  return statePath("hosts", `${process.ppid}-${identify(process.ppid)?.identity}.json`);
}

// src/entrypoints/hooks/event.ts
var INPUT_PATIENCE_MS = 5e3;
async function readHookTask(args) {
  const host = /--host[= ](claude|codex)\b/.exec(args.join(" "))?.[1];
  if (!host) return void process.stderr.write("Usage: tandem hook --host claude|codex\n");
  const { hook_event_name: name, session_id: session, cwd } = await readEvent() ?? {};
  if (isInsideWorker() || typeof session !== "string") return void 0;
  if (name === "SessionStart") return void attempt(() => recordSessionOfParent(session));
  const isOwed = listFolder(sessionPath(session, "notices")).length > 0;
  const hasGates = listFolder(statePath("gates")).length > 0;
  const task = { host, session, cwd, hasGates };
  if (args.includes("--wake")) return isOwed ? { ...task, event: "wake" } : void 0;
  return name === "UserPromptSubmit" && (isOwed || hasGates) || name === "Stop" && hasGates ? { ...task, event: name } : void 0;
}
function readEvent() {
  return new Promise((resolve2) => {
    let text = "";
    const finish = (event) => {
      clearTimeout(timer);
      process.stdin.destroy();
      resolve2(event);
    };
    const timer = setTimeout(finish, INPUT_PATIENCE_MS);
    process.stdin.setEncoding("utf8").on("end", finish).on("error", () => finish());
    process.stdin.on("data", (chunk) => {
      text += chunk;
      const event = text.trimEnd().endsWith("}") ? attempt(() => JSON.parse(text.trimStart())) : void 0;
      if (event) finish(event);
    });
  });
}

// src/system/loading/loader.ts
var import_node_fs3 = require("node:fs");
var import_node_path3 = require("node:path");
var import_node_vm = require("node:vm");
function loadCompanion() {
  const home = statePath("runtime", "2bca12dd4480");
  const filename = (0, import_node_path3.join)(__dirname, "companion.cjs");
  const cache = (0, import_node_path3.join)(home, `compiled-${process.version}-${process.arch}`);
  const cachedData = attempt(() => (0, import_node_fs3.readFileSync)(cache));
  const script = new import_node_vm.Script(`(function (module, require, LOADED) {${(0, import_node_fs3.readFileSync)(filename, "latin1")}
})`, {
    filename,
    cachedData
  });
  const saveCompiled = () => {
    if (!cachedData || script.cachedDataRejected) {
      attempt(() => writeAtomic(cache, script.createCachedData(), { durable: true }));
    }
  };
  const companion = { exports: {} };
  script.runInThisContext()(companion, require, { origin: __dirname, home, saveCompiled });
  return companion.exports;
}

// src/main.ts
var argv = process.argv.slice(2);
if (argv[0] === "hook" && !argv.includes("--help")) {
  void readHookTask(argv).then((task) => task && loadCompanion().hook(task));
} else {
  void loadCompanion().run(argv);
}
