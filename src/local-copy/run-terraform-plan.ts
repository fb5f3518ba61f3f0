// Makes a Terraform plan for `verify`, for the rehearsal of a repair, or to try a choice before it is offered. It runs
// `terraform plan -out=FILE` and then `terraform show -json FILE`. The provider's requests go through the relay, the
// local proxy that passes only GET requests to the API and logs them.
import { existsSync } from "node:fs";
import { mkdtemp } from "node:fs/promises";
import { join } from "node:path";
import { UserError } from "../base/user-error.js";
import { isSameProvider } from "../state/state.js";
import type { Change, Plan } from "../terraform-plan/plan.js";
import { parsePlan } from "../terraform-plan/read-plan.js";
import type { Terraform } from "../terraform/terraform.js";
import type { Workspace } from "../workspace/workspace.js";

/** The result if Terraform fails: a plan with no changes, which knows nothing of where values come from. */
const ERRORED_PLAN: Plan = { changes: [], vanished: [], errored: true, sourceOf: () => ({ kind: "opaque" }) };

interface TerraformPlanOptions {
  readonly say: (line: string) => void;
  /** False passes `-refresh=false`, so that the plan reads only the live objects that it imports. */
  readonly refresh?: boolean;
}

/**
 * Returns the parsed plan. If Terraform fails, this returns an empty plan marked as `errored`, with Terraform's
 * messages in `errors`. Throws if the API left a request unanswered.
 */
export async function runTerraformPlan(
  workspace: Workspace,
  terraform: Terraform,
  { say, refresh = true }: TerraformPlanOptions,
): Promise<{ plan: Plan; errors: string }> {
  const planFile = join(await mkdtemp(join(workspace.tempFolder, "plan-")), "tf.plan");
  // This plan is never applied, so it need not lock the state.
  const args = ["plan", "-input=false", "-no-color", "-lock=false"];
  if (!refresh) args.push("-refresh=false");
  args.push(...workspace.environment.runner.varFiles.map((path) => `-var-file=${path}`), `-out=${planFile}`);
  const [{ exitCode, stderr }, log] = await workspace.relay.runWithLog(say, () => terraform.run(args));
  // The provider ignores some failed reads, and then plans as if nothing had changed.
  if (log.unanswered !== undefined) {
    throw new UserError("api-failed", `The plan cannot be trusted. ${log.unanswered}`, {
      help: "Nothing was changed. Check the network and any proxy, and try again.",
    });
  }
  // The user's script around Terraform may add -detailed-exitcode, with which 2 also means success.
  const hasSucceeded = exitCode === 0 || exitCode === 2;
  if (!hasSucceeded || !existsSync(planFile)) return { plan: ERRORED_PLAN, errors: stderr };

  const json = await terraform.output(["show", "-json", planFile], { help: "Run `tfmend explain` on these errors." });
  const allowText = false;
  const plan = parsePlan(Buffer.from(json), "The output of `terraform show -json`", allowText);
  // A refresh reads every existing object. If the relay saw no request even so, the provider went around the relay.
  const needsApiRead = ({ provider, action }: Change): boolean =>
    isSameProvider(provider, workspace.pack.source) && action !== "create";
  const hasBypassedRelay = refresh && !log.hasSeenRequests && plan.changes.some(needsApiRead);
  if (hasBypassedRelay) await workspace.relay.warnOfNoRequests(say);
  return { plan, errors: "" };
}
