import { usage } from "../system/errors.ts";
import type { Outcome } from "./call.ts";

export async function discard(): Promise<Outcome> {
  throw usage("discard is not built yet.");
}
