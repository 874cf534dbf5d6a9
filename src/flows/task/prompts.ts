import { relative } from "node:path";
import type { Access } from "../../contract/job.ts";
import { paragraphs } from "../../system/text/format.ts";
import type { AdmittedRequest } from "../admission.ts";
import { generalInstructionFiles, readFromDisk, readInstructions } from "../instructions.ts";
import { block, contextSection } from "../prompt.ts";
import type { Continuation } from "./continuation.ts";
import type { UserSchema } from "./user-schema.ts";

const RIGHTS: Record<Access, string> = {
  read: "This job is read-only. Change nothing; where a change is needed, describe it.",
  write:
    "You may edit files in your working folder. Git's own folder is read-only, so do not stage or commit. Expect no network.",
  full: "You have no sandbox in this job. Keep to the task, and do not stage or commit unless it says to.",
};

interface Extras {
  continuation: Continuation;
  schema?: UserSchema;
  inCopy: boolean;
}

export async function taskPrompt(admitted: AdmittedRequest, { continuation, schema, inCopy }: Extras): Promise<string> {
  const { agent, access, request, folder } = admitted;
  const { check, prompt = "" } = request.input;
  const subfolder = relative(folder, request.cwd);
  // A conversation that goes on has had the role and the project's instructions already, unless the role has changed.
  const hasInstructions =
    continuation.resume && admitted.earlier?.runs.some((run) => run.agent === agent.name && run.usage);
  return paragraphs(
    !hasInstructions && agent.instructions,
    ...(hasInstructions ? [] : await projectInstructions(admitted)),
    contextSection({ context: [...continuation.context, ...(request.context ?? [])] }),
    RIGHTS[access],
    inCopy &&
      "Your working folder is a fresh private copy of the user's files, with their installed packages. Use no path from earlier in the conversation.",
    subfolder && `The user is working in the subfolder ${JSON.stringify(subfolder)}.`,
    check &&
      access !== "read" &&
      `When you are done, this command will be run to check your work:\n${block("check", check)}`,
    `The user's request:\n${block("request", prompt)}`,
    schema &&
      `Answer with JSON that is valid against this schema, and with nothing else:\n${block("schema", schema.text)}`,
  );
}

/** The instruction files that the worker does not load by itself, as text. */
export async function projectInstructions(admitted: AdmittedRequest): Promise<string[]> {
  const own = admitted.choices[0]?.worker.ownInstructionFiles;
  const files = generalInstructionFiles(admitted).filter((file) => !own?.test(file));
  return (await readInstructions(files, readFromDisk(admitted.workspace))).map(({ section }) => section);
}
