import { homedir } from "node:os";
import { delimiter, isAbsolute, join } from "node:path";
import { claudeHome, codexHome, settingsPath } from "../system/files/paths.ts";
import { maskTokens } from "../system/text/secrets.ts";

const IN_HOME = `
  .ssh .gnupg .aws .azure .kube .docker .oci .netrc .git-credentials .npmrc .yarnrc.yml .pypirc .pgpass .my.cnf .env
  .vault-token .password-store .terraformrc .terraform.d/credentials.tfrc.json .cargo/credentials .cargo/credentials.toml
  .gem/credentials .m2/settings.xml .gradle/gradle.properties .composer/auth.json .cache/huggingface/token
  .claude.json .gemini .local/share/opencode .local/share/keyrings .mozilla
  .bashrc .bash_profile .profile .zshrc .zshenv .zprofile .bash_history .zsh_history
  Library/Keychains Library/Cookies`;
const IN_CONFIG =
  "gh glab-cli hub gcloud op rclone sops git/credentials github-copilot opencode google-chrome chromium";
const NAMED_BY = `
  GOOGLE_APPLICATION_CREDENTIALS AWS_SHARED_CREDENTIALS_FILE AWS_CONFIG_FILE AWS_WEB_IDENTITY_TOKEN_FILE KUBECONFIG NETRC
  CLOUDSDK_CONFIG DOCKER_CONFIG GH_CONFIG_DIR GNUPGHOME CLAUDE_CODE_CLIENT_KEY npm_config_userconfig NPM_CONFIG_USERCONFIG`;
const SECRET_NAME =
  /^GIT_CONFIG_(COUNT|VALUE|PARAMETERS)|KEY|TOKEN(?!IZER)|SECRET|PASSW|PASSPHRASE|CREDENTIAL|COOKIE|WEBHOOK|(^|_)(AUTH|AUTHORIZATION|PASS|PAT|JWT|DSN|HEADERS|SESSION)(_|$)|._PWD$/i;

/** Where the user's logins and keys are commonly kept. Not all of these exist. */
export function credentialPaths(env: NodeJS.ProcessEnv = process.env): string[] {
  const words = (text: string): string[] => text.trim().split(/\s+/);
  return [
    codexHome(env),
    claudeHome(env),
    settingsPath(),
    ...words(IN_HOME).map((name) => join(homedir(), name)),
    ...words(IN_CONFIG).map((name) => join(env.XDG_CONFIG_HOME || join(homedir(), ".config"), name)),
    ...words(NAMED_BY).flatMap((name) => env[name]?.split(delimiter) ?? []),
  ].filter((path) => isAbsolute(path) && !path.startsWith("/dev/"));
}

/** By its name, or by the look of its value. */
export function isSecretVariable(name: string, value = ""): boolean {
  return SECRET_NAME.test(name) || maskTokens(value).found.length > 0;
}
