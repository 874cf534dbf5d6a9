const MASK = "[masked]";

/** What may stand between the lines of a key, in a file of its own or in a string. */
const GAP = String.raw`(?:\\[rn]|[\s"'+,])*`;
/** It ends with the last of what looks like a key, so that a shortened sample does not hide the code after it. */
const KEY_BODY = String.raw`(?:${GAP}(?:(?:Proc-Type|DEK-Info|Version|Comment): [^\r\n\\]*|[A-Za-z0-9+/=]{16,}))+(?:(?:${GAP}[A-Za-z0-9+/=]{1,15}){1,2}(?=${GAP}-----END))?`;

/** Where a pattern has a group, the group is context that stays. */
const TOKENS: Record<string, RegExp> = {
  "private key": new RegExp(`(-----BEGIN [A-Z ]*PRIVATE KEY(?: BLOCK)?-----)${KEY_BODY}`, "g"),
  "AWS key": /\b(?:AKIA|ASIA)[A-Z0-9]{16}\b/g,
  "AWS secret": /(aws_?secret_?(?:access_?)?key["']?[ \t]*[:=][ \t]*["']?)[A-Za-z0-9+/]{40}/gi,
  "GitHub token": /\b(?:gh[pousr]_[A-Za-z0-9]{30,}|github_pat_\w{40,})/g,
  "GitLab token": /\bglpat-[\w-]{20,}/g,
  "model API key": /\bsk-(?:(?:ant|proj|svcacct|or)-[\w-]{20,}|[A-Za-z0-9]{20,})/g,
  "Stripe key": /\b(?:[sr]k_live|whsec)_[A-Za-z0-9]{16,}/g,
  "Slack token": /\bxox[abeprs]-[A-Za-z0-9-]{16,}|(hooks\.slack\.com\/services\/)[\w/]{20,}/g,
  "Google API key": /\bAIza[\w-]{35}/g,
  "npm or Hugging Face token": /\b(?:npm|hf)_[A-Za-z0-9]{34,}/g,
  "JSON web token": /(?<![\w-])eyJ[\w-]{8,}\.eyJ[\w-]{8,}\.[\w-]{8,}/g,
  "password in a URL": /(:\/\/[^\s:/@"']{0,100}:)(?![$%{<[])[^\s/@"']{4,200}(?=@(?!sha\d+:))/g,
};

/** What people write where a secret will go. A random token has next to no chance of holding one of these. */
const PLACEHOLDER =
  /example|placeholder|redacted|change[_-]?me|your[_-]|[_-]here$|x{8}|0{12}|^(x+|\*+|\.+|(my|the|db|user)?[_-]?(pass(word|wd|w0rd)?|pwd|secret|token))$/i;

const CREDENTIAL_FILE =
  /(^|\/)(\.env([._~-][^/]*)?|[^/]+\.env|\.envrc|\.dev\.vars|[._]netrc|\.npmrc|\.pypirc|\.pgpass|\.htpasswd|\.git-credentials|id_(rsa|dsa|ecdsa|ed25519)|\.aws\/credentials|\.?credentials\.(json|ya?ml|toml)|secrets?\.(json|ya?ml|toml)|service[-_]?account[^/]*\.json|kubeconfig|\.kube\/config|\.docker\/config\.json|\.codex\/auth\.json|[^/]+\.(pem|key|p12|pfx|ppk|jks|keystore|tfvars(\.json)?|tfstate(\.[^/]*)?))$/i;
const NOT_CREDENTIALS = /([._-](example|sample|template|dist)|\.[cm]?[jt]s)$/i;

export interface Masked {
  text: string;
  found: { kind: string; line: number; last: number }[];
}

export function isCredentialFile(path: string): boolean {
  return CREDENTIAL_FILE.test(path) && !NOT_CREDENTIALS.test(path);
}

/** Hides recognisable tokens. Every line keeps its number. */
export function maskTokens(original: string): Masked {
  const found: Masked["found"] = [];
  let text = original;
  for (const [kind, pattern] of Object.entries(TOKENS)) {
    let [line, counted] = [1, 0];
    text = text.replace(pattern, (match: string, ...rest: unknown[]) => {
      const context = rest.length > 2 ? ((rest[0] as string | undefined) ?? "") : "";
      if (kind !== "private key" && PLACEHOLDER.test(match.slice(context.length))) return match;
      for (const offset = rest.at(-2) as number; counted < offset; counted++) if (text[counted] === "\n") line++;
      found.push({ kind, line, last: line + match.split("\n").length - 1 });
      return context + match.slice(context.length).replace(/[^\r\n]+/g, MASK);
    });
  }
  return { text, found };
}

const known = new Set<string>();

/** Notes the keys in an environment, which `redact` then hides whatever they look like. */
export function rememberKeys(environment: NodeJS.ProcessEnv): void {
  for (const [name, value = ""] of Object.entries(environment)) {
    if (/KEY|TOKEN|SECRET|PASSWORD/i.test(name) && value.length >= 8 && !value.startsWith("/")) known.add(value);
  }
}

/** For logs and error messages. */
export function redact(text: string): string {
  return maskTokens([...known].reduce((rest, key) => rest.replaceAll(key, MASK), text)).text;
}
