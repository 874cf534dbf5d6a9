// Generated from src/ by `npm run build`. Do not edit.
"use strict";

// src/contract/job.ts
var JOB_KINDS = ["review", "adversarial-review", "rescue", "ask", "batch", "transfer", "prove", "fix"];
function namesJob(argv2) {
  const command2 = argv2.find((word) => !word.startsWith("-"));
  return JOB_KINDS.some((kind) => kind === command2);
}

// src/contract/environment.ts
var words = (text) => text.trim().split(/\s+/);
var FORWARDED_VARIABLES = words(`
  TANDEM_HOME TANDEM_DEPTH XDG_STATE_HOME XDG_CONFIG_HOME XDG_DATA_HOME XDG_CACHE_HOME XDG_RUNTIME_DIR
  DBUS_SESSION_BUS_ADDRESS TMPDIR LC_ALL TZ GIT_CONFIG_GLOBAL GIT_CONFIG_SYSTEM GIT_CONFIG_NOSYSTEM
  GH_TOKEN GITHUB_TOKEN GH_ENTERPRISE_TOKEN GITHUB_ENTERPRISE_TOKEN GH_HOST GH_REPO GH_CONFIG_DIR
  SSH_AUTH_SOCK GIT_SSH GIT_SSH_COMMAND GIT_ASKPASS GIT_SSL_CAINFO

  JAVA_HOME GRADLE_USER_HOME ANDROID_HOME GOROOT GOPATH GOMODCACHE GOFLAGS GOTOOLCHAIN CARGO_HOME RUSTUP_HOME
  VIRTUAL_ENV CONDA_PREFIX PYENV_ROOT PYTHONPATH NVM_DIR VOLTA_HOME PNPM_HOME GEM_HOME GEM_PATH DOTNET_ROOT
  DEVELOPER_DIR SDKROOT

  ANTHROPIC_API_KEY ANTHROPIC_AUTH_TOKEN ANTHROPIC_BASE_URL ANTHROPIC_CUSTOM_HEADERS ANTHROPIC_BETAS ANTHROPIC_MODEL
  ANTHROPIC_SMALL_FAST_MODEL ANTHROPIC_DEFAULT_OPUS_MODEL ANTHROPIC_DEFAULT_SONNET_MODEL ANTHROPIC_DEFAULT_HAIKU_MODEL
  CLAUDE_CONFIG_DIR CLAUDE_CODE_OAUTH_TOKEN CLAUDE_CODE_EFFORT_LEVEL CLAUDE_CODE_MAX_OUTPUT_TOKENS CLAUDE_CODE_MAX_RETRIES
  CLAUDE_CODE_TMPDIR CLAUDE_CODE_GIT_BASH_PATH CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC
  CLAUDE_CODE_RETRY_WATCHDOG CLAUDE_CODE_SUBAGENT_MODEL MAX_THINKING_TOKENS BASH_DEFAULT_TIMEOUT_MS BASH_MAX_TIMEOUT_MS
  CLAUDE_CODE_DISABLE_EXPERIMENTAL_BETAS API_TIMEOUT_MS DISABLE_TELEMETRY DISABLE_ERROR_REPORTING DISABLE_AUTOUPDATER

  CLAUDE_CODE_USE_BEDROCK CLAUDE_CODE_SKIP_BEDROCK_AUTH ANTHROPIC_BEDROCK_BASE_URL AWS_REGION AWS_DEFAULT_REGION
  AWS_PROFILE AWS_ACCESS_KEY_ID AWS_SECRET_ACCESS_KEY AWS_SESSION_TOKEN AWS_BEARER_TOKEN_BEDROCK AWS_CONFIG_FILE
  AWS_SHARED_CREDENTIALS_FILE AWS_ROLE_ARN AWS_WEB_IDENTITY_TOKEN_FILE AWS_CA_BUNDLE
  CLAUDE_CODE_USE_VERTEX CLAUDE_CODE_SKIP_VERTEX_AUTH ANTHROPIC_VERTEX_BASE_URL ANTHROPIC_VERTEX_PROJECT_ID
  CLOUD_ML_REGION CLOUDSDK_CONFIG GOOGLE_APPLICATION_CREDENTIALS GOOGLE_CLOUD_PROJECT GOOGLE_CLOUD_LOCATION
  CLAUDE_CODE_USE_FOUNDRY CLAUDE_CODE_SKIP_FOUNDRY_AUTH ANTHROPIC_FOUNDRY_API_KEY ANTHROPIC_FOUNDRY_BASE_URL
  ANTHROPIC_FOUNDRY_RESOURCE AZURE_CLIENT_ID AZURE_CLIENT_SECRET AZURE_TENANT_ID

  CODEX_HOME CODEX_SQLITE_HOME CODEX_API_KEY CODEX_ACCESS_TOKEN CODEX_CA_CERTIFICATE CODEX_OSS_BASE_URL CODEX_OSS_PORT
  OPENAI_API_KEY OPENAI_BASE_URL OPENAI_ORGANIZATION OPENAI_PROJECT AZURE_OPENAI_API_KEY OPENROUTER_API_KEY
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
var TandemError = class extends Error {
  kind;
  constructor(kind, message) {
    super(message);
    this.kind = kind;
  }
};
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
var import_node_fs3 = require("node:fs");
var import_node_os = require("node:os");
var import_node_path2 = require("node:path");

// src/system/platform/linux.ts
var import_node_fs = require("node:fs");

// src/system/platform/posix.ts
var posix = {
  listsQuickly: true,
  busyCodes: [],
  programEndings: [""],
  isSameProcess: (stored, found) => stored === found,
  signal: (pid, signal) => void attempt(() => process.kill(pid, signal)),
  // A group's number is not given out again while any of its members lives.
  killChild: (pid) => void attempt(() => process.kill(-pid, "SIGKILL")),
  shell: (line) => ["/bin/sh", "-c", line],
  commandFor: (file, args) => [file, ...args]
};

// src/system/platform/linux.ts
var linux = {
  ...posix,
  name: "linux",
  identityOf,
  identityOfChild: (pid) => identityOf(pid) ?? "",
  listProcesses
};
function identityOf(pid) {
  const stat = statOf(pid);
  return stat && (stat.hasEnded ? null : identityFrom(stat));
}
function listProcesses(root, environmentEntry) {
  if (!statOf(process.pid)) return void 0;
  const since = Number(root.identity.split(".")[2] ?? 0);
  return attempt(() => (0, import_node_fs.readdirSync)("/proc"))?.flatMap((name) => {
    const stat = /^\d/.test(name) ? statOf(Number(name)) : void 0;
    if (!stat || stat.hasEnded || stat.started < since) return [];
    const marked = attempt(() => (0, import_node_fs.readFileSync)(`/proc/${name}/environ`).includes(`${environmentEntry}\0`)) ?? false;
    return [{ pid: Number(name), identity: identityFrom(stat), parent: stat.parent, leader: stat.session, marked }];
  });
}
function statOf(pid) {
  const stat = attempt(() => (0, import_node_fs.readFileSync)(`/proc/${pid}/stat`, "utf8"));
  if (!stat) return void 0;
  const [state, parent, , session, ...rest] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  const hasEnded = state === "Z" || state === "X";
  return { hasEnded, parent: Number(parent), session: Number(session), started: Number(rest[15]) };
}
var realm;
function identityFrom({ started }) {
  realm ??= [
    attempt(() => (0, import_node_fs.readFileSync)("/proc/sys/kernel/random/boot_id", "latin1").slice(0, 8)),
    attempt(() => (0, import_node_fs.readlinkSync)("/proc/self/ns/pid").replace(/\D/g, ""))
  ].join(".");
  return `${realm}.${started}`;
}

// src/system/platform/system-tool.ts
var import_node_module = require("node:module");
var TIMEOUT_MS = 2e4;
function runSystemTool(program, args) {
  const { spawnSync } = (0, import_node_module.createRequire)(process.execPath)("node:child_process");
  const { status, stdout } = spawnSync(program, args, {
    encoding: "utf8",
    env: { ...process.env, LC_ALL: "C", TZ: "UTC" },
    maxBuffer: 1e8,
    timeout: TIMEOUT_MS,
    windowsHide: true
  });
  return status === 0 ? stdout : void 0;
}

// src/system/platform/macos.ts
var PS = "/bin/ps";
var STARTED = /\w{3} \w{3} +\d+ [\d:]{8} \d{4}/;
var macos = {
  ...posix,
  name: "macos",
  identityOf: identityOf2,
  identityOfChild: (pid) => identityOf2(pid) ?? "",
  listProcesses: listProcesses2
};
function identityOf2(pid) {
  const line = runSystemTool(PS, ["-o", "stat=,lstart=", "-p", String(pid)]) ?? "";
  return line.trim().startsWith("Z") ? null : identityIn(line);
}
function listProcesses2(_root, environmentEntry) {
  const lines = runSystemTool(PS, ["-xEww", "-o", "pid=,ppid=,pgid=,stat=,lstart=,command="])?.split("\n");
  return lines?.flatMap((line) => {
    const [, pid, parent, group] = /^ *(\d+) +(\d+) +(\d+) +[^Z ]/.exec(line) ?? [];
    const identity = identityIn(line);
    if (!pid || !identity) return [];
    const marked = line.includes(environmentEntry);
    return [{ pid: Number(pid), identity, parent: Number(parent), leader: Number(group), marked }];
  });
}
function identityIn(line) {
  return STARTED.exec(line)?.[0].replace(/\W/g, "");
}

// src/system/platform/windows.ts
var import_node_fs2 = require("node:fs");
var import_node_path = require("node:path");
var TICKS_PER_MS = 1e4;
var MS_BEFORE_1970 = 116444736e5;
var CLOCK_STEP = 20 * TICKS_PER_MS;
var SLOWEST_START = 2e3 * TICKS_PER_MS;
var windows = {
  name: "windows",
  listsQuickly: false,
  busyCodes: ["EPERM", "EACCES", "EBUSY"],
  programEndings: [".exe", ".cmd", ".bat"],
  identityOf: identityOf3,
  // Near enough to tell it from a later process with its pid, and it saves a start of PowerShell.
  identityOfChild: (_pid, since) => String(BigInt(since + MS_BEFORE_1970) * BigInt(TICKS_PER_MS)),
  isSameProcess: (stored, found) => +found > +stored - CLOCK_STEP && +found < +stored + SLOWEST_START,
  listProcesses: listProcesses3,
  signal: killTree,
  killChild: (pid, hasExited) => hasExited ? void 0 : killTree(pid),
  shell,
  commandFor
};
function identityOf3(pid) {
  const printed = powerShell(
    `$t = (Get-Process -Id ${Number(pid)}).StartTime; if (!$t) { $t = (Get-CimInstance Win32_Process -Filter ProcessId=${Number(pid)}).CreationDate }; $t.ToFileTimeUtc()`
  );
  return /^\d+$/.exec(printed?.trim() ?? "")?.[0];
}
function listProcesses3(root) {
  const printed = powerShell(
    "Get-CimInstance Win32_Process | Where-Object CreationDate | ForEach-Object { $_.ProcessId, $_.ParentProcessId, $_.CreationDate.ToFileTimeUtc() -join ' ' }"
  );
  const rows = [...(printed ?? "").matchAll(/^(\d+) (\d+) (\d+)/gm)];
  if (rows.length === 0) return void 0;
  const started = new Map(rows.map(([, pid, , time]) => [pid, Number(time)]));
  return rows.flatMap(([, pid, parentPid, identity = ""]) => {
    if (+identity < +root.identity - CLOCK_STEP) return [];
    const parent = (started.get(parentPid) ?? 0) > +identity ? 0 : Number(parentPid);
    return [{ pid: Number(pid), identity, parent, leader: parent, marked: false }];
  });
}
function killTree(pid) {
  runSystemTool(systemFile("taskkill.exe"), ["/PID", String(pid), "/T", "/F"]);
}
function shell(line) {
  return [process.env.COMSPEC ?? systemFile("cmd.exe"), "/d", "/s", "/c", `"${line}"`];
}
function commandFor(file, args) {
  if (!/\.(cmd|bat)$/i.test(file)) return [file, ...args];
  const target = shimTarget(file);
  if (target) return /\.exe$/i.test(target) ? [target, ...args] : [process.execPath, target, ...args];
  if ([file, ...args].some((word) => /[%\r\n]/.test(word))) {
    throw new TandemError(
      "not_installed",
      `${file} is a batch file, and Windows cannot safely give one a % or a line break. Name the program that it starts instead.`
    );
  }
  const quoted = (word) => `"${word.replace(/(\\*)("|$)/g, "$1$1$2$2")}"`;
  return shell([file, ...args].map(quoted).join(" "));
}
function shimTarget(shim) {
  const text = attempt(() => (0, import_node_fs2.readFileSync)(shim, "utf8")) ?? "";
  return [...text.matchAll(/%~?dp0%?\\([^"%]+\.(?:[cm]?js|exe))"(?= +%\*|\r?\n)/gi)].map(([, name = ""]) => (0, import_node_path.join)((0, import_node_path.dirname)(shim), ...name.split("\\"))).findLast((file) => file.includes("node_modules") && !/[\\/](node\.exe|npm-prefix\.js)$/i.test(file));
}
function powerShell(script) {
  const program = systemFile("WindowsPowerShell", "v1.0", "powershell.exe");
  return runSystemTool(program, ["-NoProfile", "-NonInteractive", "-Command", script]);
}
function systemFile(...parts) {
  return (0, import_node_path.join)(process.env.SystemRoot ?? "C:\\Windows", "System32", ...parts);
}

// src/system/platform/index.ts
var platform = process.platform === "linux" ? linux : process.platform === "win32" ? windows : macos;

// src/system/files/paths.ts
function statePath(...parts) {
  const { TANDEM_HOME, XDG_STATE_HOME } = process.env;
  return (0, import_node_path2.resolve)(TANDEM_HOME || (0, import_node_path2.join)(XDG_STATE_HOME || (0, import_node_path2.join)((0, import_node_os.homedir)(), ".local", "state"), "tandem"), ...parts);
}
function realPath(path) {
  const real = attempt(() => import_node_fs3.realpathSync.native(path));
  if (real !== void 0 || (0, import_node_path2.dirname)(path) === path) return real ?? path;
  return (0, import_node_path2.join)(realPath((0, import_node_path2.dirname)(path)), (0, import_node_path2.basename)(path));
}
function sessionPath(session, ...parts) {
  return statePath("sessions", session.replace(/[^\w-]/g, "_").slice(0, 100), ...parts);
}

// src/system/files/storage.ts
var import_node_fs4 = require("node:fs");
var import_node_path3 = require("node:path");
var FORMAT = 1;
var BUSY_PAUSES_MS = [5, 10, 20, 50, 100, 200, 400, 800, 1600];
function makeFolder(path) {
  (0, import_node_fs4.mkdirSync)(path, { recursive: true, mode: 448 });
  return path;
}
function listFolder(path) {
  return attempt(() => (0, import_node_fs4.readdirSync)(path)) ?? [];
}
function rename(from, to) {
  retryWhileBusy(() => (0, import_node_fs4.renameSync)(from, to));
}
function writeAtomic(path, content, { once, durable } = {}) {
  makeFolder((0, import_node_path3.dirname)(path));
  const draft = `${path}.${process.pid}.tmp`;
  const descriptor = (0, import_node_fs4.openSync)(draft, "w", 384);
  try {
    try {
      for (const piece of typeof content === "string" || Buffer.isBuffer(content) ? [content] : content)
        (0, import_node_fs4.writeFileSync)(descriptor, piece);
      if (durable) (0, import_node_fs4.fsyncSync)(descriptor);
    } finally {
      (0, import_node_fs4.closeSync)(descriptor);
    }
    (once ? import_node_fs4.linkSync : rename)(draft, path);
    return true;
  } catch (error) {
    if (once && hasCode(error, "EEXIST")) return false;
    throw error;
  } finally {
    if ((0, import_node_fs4.existsSync)(draft)) (0, import_node_fs4.unlinkSync)(draft);
  }
}
function writeRecord(path, record, options) {
  return writeAtomic(path, JSON.stringify({ format: FORMAT, ...record }), options);
}
function sleepSync(milliseconds) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}
function retryWhileBusy(work) {
  for (const pause of BUSY_PAUSES_MS) {
    try {
      return work();
    } catch (error) {
      if (!hasCode(error, ...platform.busyCodes)) throw error;
      sleepSync(pause);
    }
  }
  return work();
}

// src/system/processes/identity.ts
var HEARTBEAT_MS = 5e3;
var SILENCE_MS = 6 * HEARTBEAT_MS;
var identified = /* @__PURE__ */ new Map();
function identify(pid) {
  const id = identified.get(pid) ?? { pid, identity: platform.identityOf(pid) ?? "" };
  identified.set(pid, id);
  return id;
}

// src/entrypoints/host-session.ts
function recordSessionOfParent(session) {
  writeRecord(parentFile(), { session });
}
function parentFile() {
  return statePath("hosts", `${process.ppid}-${identify(process.ppid).identity}.json`);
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
var import_node_fs5 = require("node:fs");
var import_node_path4 = require("node:path");
var import_node_vm = require("node:vm");
function runtimeFolder() {
  return statePath("runtime", "7a64761ab9ad");
}
function loadCompanion(compiledBy, spare) {
  const home = runtimeFolder();
  const filename = (0, import_node_path4.join)(__dirname, "companion.cjs");
  const cache = (0, import_node_path4.join)(home, `compiled-${compiledBy}-${process.version}-${process.arch}`);
  const cachedData = attempt(() => (0, import_node_fs5.readFileSync)(cache));
  const script = new import_node_vm.Script((0, import_node_fs5.readFileSync)(filename, "latin1"), { filename, cachedData });
  const saveCompiled = () => {
    if (!cachedData || script.cachedDataRejected) {
      attempt(() => writeAtomic(cache, script.createCachedData(), { durable: true }));
    }
  };
  const companion = { exports: {} };
  script.runInThisContext()(companion, require, { origin: __dirname, home, spare, saveCompiled });
  return companion.exports;
}

// src/system/loading/supervisor-process.ts
var import_node_fs6 = require("node:fs");
var import_node_path5 = require("node:path");
var RUNTIME_FILES = ["companion.cjs", "start.cjs"];
function installedEntry() {
  return process.env.TANDEM_ENTRY ?? realPath(process.argv[1]);
}
function holdsRuntime(folder) {
  return RUNTIME_FILES.every((name) => (0, import_node_fs6.existsSync)((0, import_node_path5.join)(folder, name)));
}
function spawnSupervisor(folder) {
  const { spawn } = require("node:child_process");
  const child = spawn(
    process.execPath,
    ["--v8-pool-size=1", (0, import_node_path5.join)(folder, RUNTIME_FILES.at(-1)), "supervise"],
    {
      cwd: statePath(),
      env: { ...process.env, TANDEM_ENTRY: installedEntry(), TANDEM_HOME: statePath() },
      detached: true,
      windowsHide: true
    }
  );
  for (const source of [child, child.stdin]) source?.on("error", () => {
  });
  return child;
}
function detachFrom(child) {
  for (const stream of [child.stdin, child.stdout, child.stderr]) stream?.destroy();
  child.unref();
}

// src/main.ts
var argv = process.argv.slice(2);
var [command = ""] = argv;
if (command === "hook" && !argv.includes("--help")) {
  void readHookTask(argv).then((task) => task && loadCompanion("supervisor").hook(task));
} else if (command === "supervise" || command === "mcp") {
  void loadCompanion("supervisor").run(argv);
} else {
  const needsOne = namesJob(argv) && !argv.some((word) => /^(--dry-run|--help|-h)$/.test(word)) && holdsRuntime(runtimeFolder());
  const spare = needsOne ? attempt(() => spawnSupervisor(runtimeFolder())) : void 0;
  void loadCompanion("cli", spare).run(argv).finally(() => spare && detachFrom(spare));
}
