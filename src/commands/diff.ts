import { usage } from "../system/errors.ts";
import type { Outcome } from "./call.ts";

export async function diff(): Promise<Outcome> {
  throw usage("diff is not built yet.");
}
