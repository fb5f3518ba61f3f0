import { existsSync } from "node:fs";
import { mkdtemp } from "node:fs/promises";
import { join } from "node:path";
import { UserError } from "../base/user-error.js";
import { isProvider } from "../state/state.js";
import type { Change, Plan } from "../terraform-plan/plan.js";
import { parsePlan } from "../terraform-plan/read-plan.js";
import type { Terraform } from "../terraform/terraform.js";
import type { Workspace } from "../workspace/workspace.js";

const ERRORED: Plan = { changes: [], vanished: [], errored: true, sourceOf: () => ({ kind: "opaque" }) };

interface Planning {
  readonly say: (line: string) => void;
  /** False for a plan that reads only the objects that it imports. */
  readonly refreshes?: boolean;
}

/** A plan that fails comes back as errored, with Terraform's words. */
export async function makePlan(
  workspace: Workspace,
  terraform: Terraform,
  { say, refreshes = true }: Planning,
): Promise<{ plan: Plan; errors: string }> {
  const file = join(await mkdtemp(join(workspace.scratch, "plan-")), "tf.plan");
  const varFiles = workspace.environment.runner.varFiles.map((path) => `-var-file=${path}`);
  const flags = ["-input=false", "-no-color", "-lock=false", ...(refreshes ? [] : ["-refresh=false"])];
  const [{ exitCode, stderr }, log] = await workspace.relay.watch(say, () =>
    terraform.run(["plan", ...flags, ...varFiles, `-out=${file}`]),
  );
  // The provider passes over some failed reads, and then plans as if nothing had changed.
  if (log.unanswered !== undefined) {
    throw new UserError("api-failed", `The plan cannot be trusted. ${log.unanswered}`, {
      help: "Nothing was changed. Check the network and any proxy, and try again.",
    });
  }
  // A wrapper may add -detailed-exitcode, for which 2 is success.
  if ((exitCode !== 0 && exitCode !== 2) || !existsSync(file)) return { plan: ERRORED, errors: stderr };

  const json = await terraform.output(["show", "-json", file], { help: "Run `tfmend explain` on these errors." });
  const plan = parsePlan(Buffer.from(json), "The output of `terraform show -json`", false);
  const wasRead = ({ provider, action }: Change): boolean =>
    isProvider(provider, workspace.pack.source) && action !== "create";
  if (refreshes && !log.hasSeenRequests && plan.changes.some(wasRead)) await workspace.relay.warnOfNoRequests(say);
  return { plan, errors: "" };
}
