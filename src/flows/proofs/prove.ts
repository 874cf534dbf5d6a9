import { usage } from "../../system/errors.ts";
import type { Plan } from "../flow.ts";

export async function planProve(): Promise<Plan> {
  throw usage("This is not built yet.");
}
