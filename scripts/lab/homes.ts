export const DUMMY_KEY = "dummy-key-for-the-scripted-model";

/** Points each CLI at the scripted model, with analytics and update checks off. */
export function workerVariables(url: string): NodeJS.ProcessEnv {
  return {
    OPENAI_API_KEY: DUMMY_KEY,
    ANTHROPIC_API_KEY: DUMMY_KEY,
    ANTHROPIC_BASE_URL: url,
    CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
    DISABLE_AUTOUPDATER: "1",
    GEMINI_API_KEY: DUMMY_KEY,
    GOOGLE_GEMINI_BASE_URL: url,
    OPENCODE_DISABLE_MODELS_FETCH: "1",
  };
}

export function homeFiles(url: string): Record<string, string> {
  return {
    ".gitconfig": "[user]\nname = Lab\nemail = lab@example.invalid\n",
    ".codex/config.toml": codexConfig(url),
    ".gemini/settings.json": JSON.stringify(GEMINI_SETTINGS),
    ".config/opencode/opencode.json": JSON.stringify(opencodeConfig(url)),
  };
}

export function codexConfig(url: string): string {
  return `model_provider = "scripted"
check_for_update_on_startup = false
analytics.enabled = false
features.remote_plugin = false

[model_providers.scripted]
name = "scripted"
base_url = "${url}/v1"
wire_api = "responses"
env_key = "OPENAI_API_KEY"
`;
}

export const GEMINI_SETTINGS = {
  security: { auth: { selectedType: "gemini-api-key" } },
  model: { name: "gemini-2.5-flash" },
  privacy: { usageStatisticsEnabled: false },
  general: { enableAutoUpdate: false, enableAutoUpdateNotification: false },
};

export function opencodeConfig(url: string): object {
  const provider = {
    npm: "@ai-sdk/openai-compatible",
    options: { baseURL: `${url}/v1`, apiKey: DUMMY_KEY },
    models: { one: { name: "one" }, two: { name: "two" } },
  };
  return {
    model: "scripted/one",
    autoupdate: false,
    enabled_providers: ["scripted"],
    provider: { scripted: provider },
  };
}
