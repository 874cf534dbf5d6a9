import { usage } from "../system/errors.ts";
import type { Outcome } from "./call.ts";

export async function post(): Promise<Outcome> {
  throw usage("post is not built yet.");
}
