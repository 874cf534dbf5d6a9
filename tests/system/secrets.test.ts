import { expect, test } from "vitest";
import { isCredentialFile, maskTokens } from "../../src/system/text/secrets.ts";

const filler = (length) => "A1b2C3d4".repeat(20).slice(0, length);

test.for([
  [`key = "AKIA${filler(16).toUpperCase()}"`, 'key = "[masked]"'],
  [`aws_secret_access_key = ${filler(40)}`, "aws_secret_access_key = [masked]"],
  [`sk-proj-${filler(40)} sk_live_${filler(24)} xoxb-${filler(24)}`, "[masked] [masked] [masked]"],
  [`postgres://app:${filler(12)}@db/shop`, "postgres://app:[masked]@db/shop"],
  [`Bearer eyJ${filler(12)}.eyJ${filler(12)}.${filler(12)}`, "Bearer [masked]"],
  ["task-runner-configuration-manager sk-learn postgres://app:$PASSWORD@db asiaPacificRegionMap"],
  ["uses: docker://node:20-alpine@sha256:0f1e2d3c"],
  ["postgres://user:password@db mysql://app:your_password@db AKIAIOSFODNN7EXAMPLE"],
  [`sk-ant-your-api-key-goes-here-please ghp_${"x".repeat(36)}`],
  [`redis://:${filler(12)}@cache`, "redis://:[masked]@cache"],
  [
    `k = "-----BEGIN PRIVATE KEY-----\\n${filler(24)}...";\nreturn true;`,
    'k = "-----BEGIN PRIVATE KEY-----[masked]...";\nreturn true;',
  ],
  ['if (pem.startsWith("-----BEGIN PRIVATE KEY-----")) {\n  parse(pem);\n}'],
])("%s", ([text, masked = text]) => {
  expect(maskTokens(text).text).toBe(masked);
});

test("a private key is masked line by line, so every line keeps its number", () => {
  const { text, found } = maskTokens(
    `one\r\n-----BEGIN RSA PRIVATE KEY-----\r\n${filler(64)}\r\n${filler(9)}\r\n-----END RSA PRIVATE KEY-----\r\nsix`,
  );
  expect(text.split("\r\n").slice(2)).toEqual(["[masked]", "[masked]", "-----END RSA PRIVATE KEY-----", "six"]);
  expect(found).toEqual([{ kind: "private key", line: 2, last: 4 }]);
});

test("credential files are told from their templates and from code", () => {
  const names = [
    ".env",
    "app/.env.local",
    "prod.env",
    "id_ed25519",
    "tls/site.pem",
    ".aws/credentials",
    ".npmrc",
    ".env-local",
    ".env~",
    "terraform.tfstate.backup",
    "prod.tfvars.json",
    "bin/credentials",
    ".env-sample",
    ".env.example",
    "env.ts",
    ".env.d.ts",
    "src/credentials.ts",
    "id_rsa.pub",
  ];
  expect(names.filter(isCredentialFile)).toEqual(names.slice(0, 11));
});
