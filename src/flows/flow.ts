import type { Access, JobKind } from "../contract/job.ts";
import type { Coverage } from "../contract/review.ts";
import type { RunningJob } from "../supervision/running-job.ts";
import type { AdmittedRequest } from "./admission.ts";
import type { Captured } from "./review/change.ts";

/** What `--dry-run` shows. */
export interface Preview {
  dry_run: true;
  kind: JobKind;
  target: string;
  worker: string | null;
  model: string | null;
  agent: string | null;
  access: Access;
  /** Prompts for each worker, and their total length. */
  parts: number;
  characters: number;
  files?: number;
  skipped?: Coverage[];
  notes?: string[];
  tasks?: { id: string; command: string; needs: string[]; worker: string | null; access: Access; worktree: boolean }[];
}

export interface Plan {
  /** What only planning could settle, such as a batch's access or the worker that a transfer goes to. */
  amends?: Partial<AdmittedRequest>;
  preview: Pick<Preview, "target" | "parts" | "characters" | "files" | "skipped" | "notes" | "tasks">;
  /** Does the work and keeps its result. Throws if the job fails, after keeping whatever there is. */
  run(job: RunningJob): Promise<void>;
}

export interface PlanContext {
  /** Absent in a dry run. */
  id?: string;
  /** A private folder, removed when the job ends. */
  scratch: string;
  /** A review's snapshot, if the caller took it while the supervisor was starting. */
  captured?: Captured;
  /** Takes what is to be done when the job ends. */
  atEnd(action: () => void): void;
}

/** Checks a request and takes its snapshot, and starts nothing. The caller is still waiting, so bad input is its error. */
export type Flow = (admitted: AdmittedRequest, context: PlanContext) => Promise<Plan>;
