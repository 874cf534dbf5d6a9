import { type FoundAgent, readAgents } from "../agents/catalog.ts";
import { columns, literal } from "../report/blocks.ts";
import { FileError } from "../system/parsing/user-files.ts";
import { count, oneLine } from "../system/text/format.ts";
import type { Call, Outcome } from "./call.ts";
import { workspaceOf } from "./job-lookup.ts";

export async function agents(call: Call): Promise<Outcome> {
  const workspace = workspaceOf(call);
  const entries = await readAgents(workspace);
  const broken = entries.filter((entry) => entry instanceof FileError);
  const sound = entries.filter((entry): entry is FoundAgent => !(entry instanceof FileError));
  const listed = sound.map(({ name, description, source, path, worker, model, effort, access }, index) => ({
    name,
    description,
    source,
    path,
    worker: worker ?? null,
    model: model ?? null,
    effort: effort ?? null,
    access: access ?? null,
    shadowed: sound.findIndex((other) => other.name === name) < index,
  }));

  const rows = listed.map(({ name, source, path, shadowed, description }) => [
    name,
    oneLine(path ? `${source}: ${path.replace(`${workspace}/`, "")}` : source) + (shadowed ? " (shadowed)" : ""),
    oneLine(description, 80),
  ]);
  const faults = broken.map(({ message }) => oneLine(message));
  const json = { agents: listed, errors: broken.map(({ file, line, reason }) => ({ file, line, message: reason })) };
  if (!call.input.validate) {
    return {
      text: [
        columns([["NAME", "SOURCE", "DESCRIPTION"], ...rows]),
        faults.length > 0 && literal("Could not be read:", ...faults),
      ],
      json,
      code: 0,
    };
  }
  return broken.length > 0
    ? { text: literal(...faults), json, code: 2, isError: true }
    : { text: `${count(listed.length, "agent")} valid.`, json, code: 0 };
}
