import { builtInAgent, type FoundAgent, findAgent } from "../agents/catalog.ts";
import type { Copy } from "../changes/copies/private-copy.ts";
import { type Access, isFinal, isReview, type Job, type JobKind } from "../contract/job.ts";
import type { Request } from "../contract/request.ts";
import type { Settings } from "../contract/settings.ts";
import { findRepository, notARepository, type Repository } from "../git/repository.ts";
import type { JobRecord } from "../jobs/job-record.ts";
import { findJob, listJobs } from "../jobs/lookup.ts";
import { recoverIfCrashed } from "../lifecycle/recovery.ts";
import type { Assignment, WorkerChoice } from "../supervision/worker-run.ts";
import { refusal, usage } from "../system/errors.ts";
import { checkHostRequest, mayUse, refuseInsideWorker, writableFolder } from "./host-rights.ts";
import { gitFoldersOf, pathRights } from "./path-rights.ts";
import { chooseWorkers, fallbackFor } from "./worker-choice.ts";

/** A request that has been admitted: who does it, where, in what role and with what rights. */
export interface AdmittedRequest {
  request: Request;
  settings: Settings;
  repository?: Repository;
  /** The repository's root, or the working folder outside one. */
  workspace: string;
  /** Where the worker runs, which is all that it may write. */
  folder: string;
  /** The git folders that no job may write. */
  guarded: string[];
  access: Access;
  agent: FoundAgent;
  choices: WorkerChoice[];
  /** The job that this one continues. */
  earlier?: JobRecord;
  notes: string[];
}

const ROLES: Partial<Record<JobKind, string>> = {
  review: "reviewer",
  "adversarial-review": "adversary",
  rescue: "rescuer",
  prove: "prover",
  fix: "rescuer",
};

export async function admit(request: Request, settings: Settings, known?: Repository): Promise<AdmittedRequest> {
  const { kind, input, caller, cwd } = request;
  refuseInsideWorker();
  await checkHostRequest(request, settings);
  const repository = known ?? (await findRepository(cwd));
  if (!repository && kind in ROLES) throw notARepository(cwd);
  const workspace = repository?.root ?? cwd;

  // Without --agent the role is built in, so that a repository cannot replace its own reviewer.
  const agent = input.agent ? await findAgent(input.agent, workspace) : builtInAgent(ROLES[kind] ?? "advisor");
  const earlier = await earlierJob(request, workspace);
  const choices = kind === "batch" ? [] : chooseWorkers(request, settings, agent, earlier);
  if (choices.length > 1 && !isReview(kind)) {
    throw usage(`Only a review takes several workers. To put this to several, use a batch.`);
  }

  const writes = (kind === "rescue" || kind === "fix") && !input.read_only;
  const wanted: Access = !writes ? "read" : input.access === "full" ? "full" : "write";
  const access = wanted === "read" ? wanted : (agent.access ?? wanted);
  const notes =
    access === wanted
      ? []
      : [`The agent ${agent.name} limits this job to ${access === "read" ? "reading" : "the workspace"}.`];
  const folder = access === "read" ? workspace : await writableFolder(caller, workspace, cwd);
  for (const { worker } of choices) {
    if (!mayUse(worker, access, caller)) {
      throw refusal(
        `Tandem cannot confine ${worker.name}, so a sandboxed host cannot have it write. Run this in a terminal.`,
      );
    }
    if (worker.name === caller.host) {
      notes.push(`${worker.title} is also the host, so this is not a second model's view.`);
    }
  }
  const guarded = repository ? await gitFoldersOf(repository, access !== "read") : [];
  return { request, settings, repository, workspace, folder, guarded, access, agent, choices, earlier, notes };
}

export function summaryOf({
  workspace,
  access,
  choices,
}: AdmittedRequest): Pick<Job, "workspace" | "access" | "worker" | "model"> {
  const joined = (names: (string | undefined)[]): string | null => names.filter(Boolean).join(",") || null;
  return {
    workspace,
    access,
    worker: joined(choices.map(({ worker }) => worker.name)),
    model: joined(choices.map(({ model }) => model)),
  };
}

/** The assignment for one run of the request's agent, in the user's tree or in a copy of it. */
export function assign(
  admitted: AdmittedRequest,
  choice: WorkerChoice,
  spec: Omit<Assignment["spec"], "access">,
  copy?: Copy,
): Assignment {
  const fallback = fallbackFor(choice, admitted.settings);
  const isAllowed = fallback && mayUse(fallback.worker, admitted.access, admitted.request.caller);
  return {
    choice,
    fallback: isAllowed ? fallback : undefined,
    agent: admitted.agent.name,
    spec: { ...spec, ...pathRights(admitted, copy), access: admitted.access },
  };
}

async function earlierJob({ kind, input }: Request, workspace: string): Promise<JobRecord | undefined> {
  if (!input.from && !input.resume) {
    if (input.fork) throw usage("--fork needs --resume or --from JOB, to say which conversation to branch.");
    return undefined;
  }
  const isResumable = (job: JobRecord): boolean =>
    job.workspace === workspace && ["rescue", "ask"].includes(job.kind) && job.runs.length > 0;
  const stored = input.from ? findJob(input.from, workspace) : listJobs().find(isResumable);
  if (!stored) throw usage("This workspace has no rescue or ask to resume. Leave out --resume.");
  const earlier = await recoverIfCrashed(stored);
  if ((earlier.kind === "batch") !== (kind === "batch")) {
    throw usage(
      kind === "batch" ? `${earlier.id} is not a batch.` : `${earlier.id} is a batch. Name one of its tasks' jobs.`,
    );
  }
  if (!isFinal(earlier.state)) {
    throw refusal(`${earlier.id} has not ended. Wait for it, or steer it with \`tandem send ${earlier.id} TEXT\`.`);
  }
  return earlier;
}
