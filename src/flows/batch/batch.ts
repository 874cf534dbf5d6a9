import { isReview } from "../../contract/job.ts";
import type { Request } from "../../contract/request.ts";
import { resolveTarget } from "../../git/target.ts";
import { usage } from "../../system/errors.ts";
import { jobPath } from "../../system/files/paths.ts";
import { readRecord } from "../../system/files/storage.ts";
import { readUserFile } from "../../system/parsing/user-files.ts";
import { count, paragraphs } from "../../system/text/format.ts";
import { requireInstalled } from "../../workers/worker-process.ts";
import { type AdmittedRequest, admit, summaryOf } from "../admission.ts";
import type { Plan, PlanContext } from "../flow.ts";
import { requestFor } from "../request.ts";
import { loadUserSchema } from "../task/user-schema.ts";
import { runBatch, type Step, type StoredBatch } from "./schedule.ts";
import { aboutTask, ancestorsOf, parseBatchFile, readTasks, type Task } from "./tasks.ts";

/** Admits every task as if it had been given alone, so that nothing starts unless all could. */
export async function planBatch(admitted: AdmittedRequest, { id }: PlanContext): Promise<Plan> {
  const { request, earlier } = admitted;
  const previous = earlier && readRecord<StoredBatch>(jobPath(earlier.id, "batch.json"));
  const { file, tasks: inline } = request.input;
  const given = file ? await parseBatchFile(readUserFile(file), file) : (inline ?? previous?.tasks);
  if (!given) throw usage("The file is missing. Usage: `tandem batch FILE [GOAL]`");
  const { prompt, with: worker, model, effort, agent } = request.input;
  const shared = { ...previous?.shared, ...JSON.parse(JSON.stringify({ prompt, with: worker, model, effort, agent })) };

  // The same tasks again run where they ran before, wherever they are asked for.
  const isRepeat = earlier && previous && given === previous.tasks && !request.input.cwd;
  const cwd = isRepeat ? previous.cwd : request.cwd;

  const tasks = readTasks(given);
  const ancestors = ancestorsOf(tasks);
  const admissions = new Map<Task, AdmittedRequest>();
  for (const task of tasks) {
    try {
      admissions.set(
        task,
        await admitTask(task, requestOf(task, shared, { ...request, cwd }), admitted, id !== undefined),
      );
    } catch (error) {
      throw aboutTask(`"${task.id}"`, error);
    }
  }

  const writers = tasks.filter((task) => admissions.get(task)?.access !== "read");
  const isOrdered = (a: Task, b: Task): boolean =>
    a === b || [ancestors.get(a.id)?.includes(b.id), ancestors.get(b.id)?.includes(a.id)].includes(true);
  const steps = tasks.map((task): Step => {
    const { request: own, workspace } = admissions.get(task) as AdmittedRequest;
    const isParallel =
      writers.includes(task) &&
      writers.some((other) => !isOrdered(task, other) && admissions.get(other)?.workspace === workspace);
    const input = {
      ...own.input,
      from: task.input.from,
      fork: task.input.fork,
      worktree: own.input.worktree || isParallel || undefined,
    };
    return { task, workspace, ancestors: ancestors.get(task.id) ?? [], request: { ...own, input } };
  });

  const previews = steps.map(({ task, request: own }) => {
    const { worker: name, access } = summaryOf(admissions.get(task) as AdmittedRequest);
    return {
      id: task.id,
      command: task.command,
      needs: task.needs,
      worker: name,
      access,
      worktree: own.input.worktree === true,
    };
  });
  const access = (["full", "write"] as const).find((wide) => previews.some((task) => task.access === wide)) ?? "read";
  return {
    amends: { access, ...(isRepeat && { workspace: earlier.workspace, folder: earlier.folder }) },
    preview: { target: count(tasks.length, "task"), parts: tasks.length, characters: 0, tasks: previews },
    run: (job) => runBatch(job, steps, { tasks: given, shared, cwd }, previous),
  };
}

/** The batch's own worker, model, effort and agent are its tasks' defaults, and its text is a goal that all of them get. */
function requestOf(
  { id, command, input }: Task,
  { prompt: goal, agent, ...choice }: StoredBatch["shared"],
  { caller, cwd }: Request,
): Request {
  // A model is meant for a worker, so a task that names its own worker takes neither.
  const defaults = { label: id, agent, ...(input.with || input.from || input.resume ? {} : choice) };
  const request = { ...requestFor(command, { ...defaults, ...input }, { ...caller, workspace: cwd }), caller };
  if (goal) request.input.prompt = paragraphs(request.input.prompt, `The goal of the whole batch:\n${goal}`);
  return request;
}

async function admitTask(
  task: Task,
  request: Request,
  { settings }: AdmittedRequest,
  willRun: boolean,
): Promise<AdmittedRequest> {
  // A task that it continues has no job yet.
  const continuesTask = task.needs.includes(task.input.from ?? "");
  const input = continuesTask ? { ...request.input, from: undefined, fork: undefined } : request.input;
  const admitted = await admit({ ...request, input }, settings);
  if (admitted.repository && isReview(task.command)) await resolveTarget(admitted.repository, input);
  if (input.schema) await loadUserSchema(input.schema);
  if (willRun && !continuesTask) for (const { worker } of admitted.choices) requireInstalled(worker);
  return admitted;
}
