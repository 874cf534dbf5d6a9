import type { Repository } from "../git/repository.ts";
import type { Target } from "../git/target.ts";
import { usage } from "../system/errors.ts";

/** Fetches a pull request's commits, and moves none of the user's refs or files. */
export async function pullRequestTarget(_repository: Repository, _reference: string): Promise<Target> {
  throw usage("--pr is not built yet.");
}
