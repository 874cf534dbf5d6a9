import { join } from "node:path";
import { readChanges, type Step } from "../changes/change-record.ts";
import { listed } from "../changes/file-names.ts";
import { patchOf, shareablePatch } from "../changes/patch.ts";
import type { Caller } from "../contract/request.ts";
import { findRepository } from "../git/repository.ts";
import type { JobRecord } from "../jobs/job-record.ts";
import { reviewOf } from "../jobs/view.ts";
import { code } from "../report/blocks.ts";
import { attempt, refusal } from "../system/errors.ts";
import { isWithin } from "../system/files/paths.ts";
import { oneLine } from "../system/text/format.ts";
import { isCredentialFile } from "../system/text/secrets.ts";
import { changesOf } from "./apply-undo.ts";
import type { Call, Outcome } from "./call.ts";
import { namedOrLatestJob } from "./job-lookup.ts";

const BINARY_CONTENT = /(?<=\nGIT binary patch\n).*?(?=diff --git |$)/gs;

export async function diff(call: Call): Promise<Outcome> {
  const fits = (job: JobRecord): boolean =>
    !!attempt(() => readChanges(job.id)?.changes.length || proofsOf(job).length);
  const record = await namedOrLatestJob(call, fits, "job with changes or proofs");
  const isHost = call.caller.host !== null;
  const proofs = proofsOf(record);
  const patch =
    proofs.length > 0
      ? Buffer.from(proofs.map((text) => (isHost ? shareablePatch(text) : text)).join(""))
      : await ownPatch(record, call.caller);
  const shown = patch.toString().replace(BINARY_CONTENT, "");
  const text = shown
    ? [`The ${proofs.length > 0 ? "proofs" : "changes"} of ${record.id}:`, code(shown, "diff")]
    : `${record.id} changed none of the files that Tandem watched.`;
  return { text, json: { id: record.id, patch: patch.toString() }, code: 0, patch, job: record.id, fromWorker: true };
}

/** Each proof's test and fix, under a line that `git apply` passes over. */
function proofsOf(record: JobRecord): string[] {
  return (reviewOf(record)?.findings ?? []).flatMap(({ id, title, proof }) =>
    (["test", "fix"] as const).flatMap((part) => {
      const patch = proof?.[`${part}_patch`];
      return patch
        ? [`# The ${part} for finding ${id}, ${proof.status.replace("_", " ")}: ${oneLine(title, 100)}\n`, patch]
        : [];
    }),
  );
}

async function ownPatch(record: JobRecord, { host, sandbox = [] }: Caller): Promise<Buffer> {
  if (record.kind === "batch") throw refusal(`${record.id} is a batch. Name one of its tasks' jobs.`);
  const { root, own } = changesOf(record);
  const isPrivate = ({ file, ignored }: Step): boolean =>
    ignored || isCredentialFile(file) || sandbox.some(({ path, hidden }) => hidden && isWithin(path, join(root, file)));
  const withheld = new Set(host === null ? [] : own.steps.filter(isPrivate));
  const notice = `# Left out, being ignored or secret: ${listed([...withheld].map(({ file }) => file))}\n`;
  const format = (await findRepository(root).catch(() => undefined)) ?? { objectFormat: "sha1" };
  const patch = await patchOf(
    record.id,
    own.steps.filter((step) => !withheld.has(step)),
    format,
  );
  return withheld.size > 0 ? Buffer.concat([Buffer.from(notice), patch]) : patch;
}
