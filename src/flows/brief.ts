import { join } from "node:path";
import { builtInAgent, findAgent, type Listed } from "../agents/catalog.ts";
import { type Access, isFinal, isReview, type Job, type JobKind } from "../contract/job.ts";
import type { Request } from "../contract/request.ts";
import type { Settings } from "../contract/settings.ts";
import { findRepository, notARepository, type Repository } from "../git/repository.ts";
import type { Assignment, Seat } from "../jobs/conversation.ts";
import type { JobRecord } from "../jobs/record.ts";
import { allJobs, findJob } from "../jobs/store.ts";
import { refusal, usage } from "../system/errors.ts";
import { checkHostRequest, guardedIn, mayUse, refuseInsideWorker, writableFolder } from "./rights.ts";
import { chooseSeats, fallbackFor } from "./seats.ts";

/** A request that has been admitted: who does it, where, in what role and with what rights. */
export interface Brief {
  request: Request;
  settings: Settings;
  repository?: Repository;
  /** The repository's root, or the working folder outside one. */
  workspace: string;
  /** Where the worker runs, which is all that it may write. */
  folder: string;
  guarded: string[];
  access: Access;
  agent: Listed;
  seats: Seat[];
  /** The job that this one continues. */
  earlier?: JobRecord;
  notes: string[];
}

const ROLES: Partial<Record<JobKind, string>> = {
  review: "reviewer",
  "adversarial-review": "adversary",
  rescue: "rescuer",
};

export async function admit(request: Request, settings: Settings, known?: Repository): Promise<Brief> {
  const { kind, input, caller, cwd } = request;
  refuseInsideWorker();
  checkHostRequest(request, settings);
  const repository = known ?? (await findRepository(cwd));
  if (!repository && kind in ROLES) throw notARepository(cwd);
  const workspace = repository?.root ?? cwd;

  // Without --agent the role is built in, so that a repository cannot replace its own reviewer.
  const agent = input.agent ? await findAgent(input.agent, workspace) : builtInAgent(ROLES[kind] ?? "advisor");
  const earlier = await earlierJob(request, workspace);
  const seats = kind === "batch" ? [] : chooseSeats(request, settings, agent, earlier);
  if (seats.length > 1 && !isReview(kind)) {
    throw usage(`Only a review takes several workers. To put this to several, use a batch.`);
  }

  const wanted: Access = kind !== "rescue" || input.read_only ? "read" : input.access === "full" ? "full" : "write";
  const access = wanted === "read" ? wanted : (agent.access ?? wanted);
  const notes =
    access === wanted
      ? []
      : [`The agent ${agent.name} limits this job to ${access === "read" ? "reading" : "the workspace"}.`];
  const folder = access === "read" ? workspace : await writableFolder(caller, workspace, cwd);
  for (const { worker } of seats) {
    if (!mayUse(worker, access, caller)) {
      throw refusal(
        `Tandem cannot confine ${worker.name}, so a sandboxed host cannot have it write. Run this in a terminal.`,
      );
    }
    if (worker.name === caller.host) {
      notes.push(`${worker.title} is also the host, so this is not a second model's view.`);
    }
  }
  const guarded = [...new Set([join(workspace, ".git"), ...guardedIn(folder, caller)])];
  return { request, settings, repository, workspace, folder, guarded, access, agent, seats, earlier, notes };
}

export function summaryOf({ workspace, access, seats }: Brief): Pick<Job, "workspace" | "access" | "worker" | "model"> {
  const joined = (names: (string | undefined)[]): string | null => names.filter(Boolean).join(",") || null;
  return {
    workspace,
    access,
    worker: joined(seats.map(({ worker }) => worker.name)),
    model: joined(seats.map(({ model }) => model)),
  };
}

/** The assignment for one run of the brief's agent. */
export function assign(brief: Brief, seat: Seat, spec: Omit<Assignment["spec"], "access">): Assignment {
  const fallback = fallbackFor(seat, brief.settings);
  const isAllowed = fallback && mayUse(fallback.worker, brief.access, brief.request.caller);
  return {
    seat,
    fallback: isAllowed ? fallback : undefined,
    agent: brief.agent.name,
    spec: { ...spec, access: brief.access },
  };
}

async function earlierJob({ kind, input }: Request, workspace: string): Promise<JobRecord | undefined> {
  if (!input.from && !input.resume) {
    if (input.fork) throw usage("--fork needs --resume or --from JOB, to say which conversation to branch.");
    return undefined;
  }
  const isResumable = (job: JobRecord): boolean =>
    job.workspace === workspace && ["rescue", "ask"].includes(job.kind) && job.runs.length > 0;
  const earlier = input.from ? await findJob(input.from, workspace) : (await allJobs()).find(isResumable);
  if (!earlier) throw usage("This workspace has no rescue or ask to resume. Leave out --resume.");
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
