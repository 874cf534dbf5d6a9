import { checkInput } from "../../contract/commands.ts";
import type { Input } from "../../contract/fields.ts";
import type { JobKind } from "../../contract/job.ts";
import { TandemError, usage } from "../../system/errors.ts";
import { parseYaml } from "../../system/parsing/parsers.ts";
import { closed, isObject, type Schema, violations } from "../../system/parsing/schema.ts";
import { FileError, parseJson } from "../../system/parsing/user-files.ts";
import { suggestion } from "../../system/text/format.ts";

export interface Task {
  id: string;
  command: JobKind;
  needs: string[];
  input: Input;
}

const MAX_TASKS = 100;
const BATCH_ONLY = ["background", "dry_run", "format"] as const;
const FILE_SCHEMA = closed({ $schema: { type: "string" }, description: { type: "string" }, tasks: { type: "array" } }, [
  "tasks",
]);
const TASK_SCHEMA: Schema = {
  type: "object",
  properties: {
    id: { type: "string", pattern: "^\\w[\\w .-]{0,63}$", examples: ["plan", "fix-2"] },
    command: { enum: ["review", "adversarial-review", "rescue", "ask"] },
    needs: { type: "array", items: { type: "string" } },
  },
  required: ["id", "command"],
};

export async function parseBatchFile(text: string, file: string): Promise<unknown[]> {
  let data: unknown;
  try {
    data = parseJson(text, file);
  } catch (error) {
    if (/\.json$/i.test(file)) throw error;
    data = await parseYaml(text, file);
  }
  const [violation] = violations(FILE_SCHEMA, data);
  if (violation) throw new FileError(file, 1, `a batch is {"tasks": […]}. ${violation.message}`);
  return (data as { tasks: unknown[] }).tasks;
}

/** Checks every task and every need, and returns the tasks in an order in which each comes after its needs. */
export function readTasks(given: unknown[]): Task[] {
  if (given.length === 0 || given.length > MAX_TASKS) {
    throw usage(`A batch takes 1 to ${MAX_TASKS} tasks, not ${given.length}.`);
  }
  const tasks = given.map(readTask);
  const ids = tasks.map(({ id }) => id);
  const repeated = ids.find((id, index) => ids.indexOf(id) !== index);
  if (repeated) throw usage(`Two tasks have the id "${repeated}".`);

  const ordered = new Set<Task>();
  function visit(task: Task, path: string[]): void {
    if (path.includes(task.id)) {
      throw usage(
        `The tasks need each other in a cycle: ${[...path.slice(path.indexOf(task.id)), task.id].join(" → ")}.`,
      );
    }
    if (ordered.has(task)) return;
    // Continuing another task's conversation means waiting for it.
    if (task.input.from && ids.includes(task.input.from)) task.needs = [...new Set([...task.needs, task.input.from])];
    for (const need of task.needs) {
      const needed = tasks[ids.indexOf(need)];
      if (!needed) throw usage(`Task "${task.id}" needs "${need}", and there is no such task.${suggestion(need, ids)}`);
      visit(needed, [...path, task.id]);
    }
    ordered.add(task);
  }
  for (const task of tasks) visit(task, []);
  return [...ordered];
}

/** For each task, all the tasks that come before it, in order. */
export function ancestorsOf(tasks: Task[]): Map<string, string[]> {
  const ancestors = new Map<string, string[]>();
  for (const { id, needs } of tasks) {
    const all = new Set(needs.flatMap((need) => [...(ancestors.get(need) ?? []), need]));
    ancestors.set(
      id,
      tasks.map((task) => task.id).filter((other) => all.has(other)),
    );
  }
  return ancestors;
}

/** Puts the task's name in front of an error about it. */
export function aboutTask(name: string, error: unknown): unknown {
  return error instanceof TandemError ? new TandemError(error.kind, `Task ${name}: ${error.message}`) : error;
}

function readTask(given: unknown, index: number): Task {
  const text = (value: unknown): unknown => (typeof value === "number" ? String(value) : value);
  const { id, command, needs, ...fields } = isObject(given) ? given : ({} as Record<string, unknown>);
  const head = JSON.parse(
    JSON.stringify({
      id: text(id),
      command: command === "adversarial_review" ? "adversarial-review" : command,
      needs: [needs ?? []].flat().map(text),
    }),
  );
  try {
    const [violation] = violations(TASK_SCHEMA, isObject(given) ? head : given);
    if (violation) throw usage(violation.message);
    const input = checkInput(head.command, fields);
    const misplaced = BATCH_ONLY.find((field) => input[field]);
    if (misplaced) throw usage(`${misplaced} is for the batch as a whole, not for a task.`);
    return { ...head, input };
  } catch (error) {
    throw aboutTask(typeof head.id === "string" ? `"${head.id}"` : String(index + 1), error);
  }
}
