import type { Instance } from "../../state/state.js";
import type { Terraform } from "../../terraform/terraform.js";
import { exceedsQuota, paced, refreshOf } from "./pace.js";
import { makePlan } from "./shadow.js";
import type { Workspace } from "../workspace.js";

/** A plan that reads every one of these instances afresh, within the API's rate limit. */
export function makeFreshPlan(
  workspace: Workspace,
  terraform: Terraform,
  instances: readonly Instance[],
  say: (line: string) => void,
): ReturnType<typeof makePlan> {
  const { pack } = workspace;
  const burst = refreshOf(instances, pack);
  const isTooLarge = exceedsQuota(burst, pack);
  if (isTooLarge) {
    say(`This plan needs about ${burst.requests} requests, more than ${pack.name}'s rate limit allows at once.`);
    say("It reads one object at a time, and may still meet that limit.");
  }
  return paced(burst, { pack, say }, () => makePlan(workspace, terraform, isTooLarge ? ["-parallelism=1"] : []));
}
