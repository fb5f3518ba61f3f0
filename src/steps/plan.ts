// The step `tfmend plan`, which writes the repair of the pulled state to .tfmend/ENV/repair/. The repair is the scripts
// that remove, patch and import state entries. It is built in three stages:
// 1. A draft is built from the state and the configuration.
// 2. The draft is rehearsed: it runs on a temporary copy of the state, and `terraform plan` runs on the result.
// 3. The final repair also imports the live objects that this Terraform plan would create, such as zone settings, and
// avoids the updates that would change nothing.
import { rm } from "node:fs/promises";
import { formatList } from "../base/text/words.js";
import { UserError } from "../base/user-error.js";
import type { PlanFlags } from "../flow/flags.js";
import type { Listener } from "../flow/listener.js";
import { avoidUpdates } from "../local-copy/avoid-updates.js";
import { RehearsalError, rehearse } from "../local-copy/rehearse.js";
import { tryImports } from "../local-copy/try-imports.js";
import { textsToMask } from "../playbook/secrets.js";
import { type RepairFiles, writeRepair } from "../repair/repair-files.js";
import type { State } from "../state/state.js";
import type { Plan } from "../terraform-plan/plan.js";
import { locateRefusedMoves } from "../terraform/cli-release.js";
import { hashDecisions } from "../workspace/inputs-hash.js";
import { updateRunRepairScript } from "../workspace/run-repair-script.js";
import type { Workspace } from "../workspace/workspace.js";
import { type RepairPlanner, type RepairPlannerContext, withRepairPlanner } from "./repair-planner.js";

export interface PlanStepResult {
  /** The repair. It is only the draft if there was no successful rehearsal. */
  readonly repairFiles: RepairFiles;
  /** What the user must do before the repair can be rehearsed, such as "fix what stopped the rehearsal". */
  readonly obstacle?: string;
  /** The output of the script or the Terraform plan that failed in the rehearsal. */
  readonly errors?: string;
}

/** Plans the repair of the pulled state, and writes it to .tfmend/ENV/repair/ in place of any earlier one. */
export async function planWorkspace(
  workspace: Workspace,
  flags: PlanFlags,
  listener: Listener,
): Promise<PlanStepResult> {
  workspace.refuseIfPushed();
  const planResult = await planAndRehearse(workspace, flags, listener);
  const { repairFiles, obstacle } = planResult;
  await rm(workspace.repairFolder, { recursive: true, force: true });
  await writeRepair(workspace.repairFolder, repairFiles);
  if (flags.out !== undefined) await writeRepair(flags.out, repairFiles);
  // The hash of the decisions lets a later command notice that tfmend.yaml has changed since this repair.
  await workspace.update({
    provider: workspace.pack.source,
    isPlanUnfinished: obstacle !== undefined,
    obstacle,
    decided: hashDecisions(workspace),
  });
  await updateRunRepairScript(workspace);
  return planResult;
}

async function planAndRehearse(workspace: Workspace, flags: PlanFlags, listener: Listener): Promise<PlanStepResult> {
  const state = await workspace.readPulled();
  // A rehearsal reads the API and runs the scripts. --offline rules out the first, and `--emit blocks` writes no
  // scripts.
  const shouldRehearse = flags.rehearse && !flags.offline && flags.emit !== "blocks";
  const context: RepairPlannerContext = {
    state,
    project: workspace,
    // The scripts must use the Terraform workspace that the state was pulled from.
    runner: { ...workspace.environment.runner, workspace: workspace.progress.pulled.workspace },
    flags,
    listener,
    readsConfiguration: true,
    tryImports: shouldRehearse
      ? (analysis, inputs) => tryImports(workspace, state, analysis, inputs, listener.say)
      : undefined,
  };
  return withRepairPlanner(context, async (planner): Promise<PlanStepResult> => {
    // The draft is built without a Terraform plan.
    const draft = await planner.build(undefined);
    // A repair that has no step for some entry cannot run, and so cannot be rehearsed.
    if (draft.repair.unresolved.length) return { repairFiles: draft };
    // Terraform before 1.8 fails every plan if a `moved` block changes a resource's type.
    const refusedLocations = locateRefusedMoves(planner.inputs.cli, planner.inputs.configuration);
    if (refusedLocations.length) {
      const obstacle = `delete the \`moved\` blocks at ${formatList(refusedLocations)}, which this Terraform refuses and a conversion does not need`;
      return { repairFiles: draft, obstacle };
    }
    if (!shouldRehearse) {
      listener.warn(
        "The repair was not rehearsed, so it has no imports for what a plan would create again, such as zone settings.",
      );
      return { repairFiles: draft };
    }
    // If a new `moved` block must replace one of the user's, the two together form a cycle, and Terraform cannot plan.
    if (draft.repair.movedBlocks.some(({ replaces }) => replaces)) {
      const obstacle = "make those changes to the `moved` blocks, so that the repair can be rehearsed";
      return { repairFiles: draft, obstacle };
    }
    return rehearseAndRebuild(workspace, state, draft, planner, listener);
  });
}

/** Returns the final repair, built with the rehearsal's Terraform plan. Returns the draft if the rehearsal fails. */
async function rehearseAndRebuild(
  workspace: Workspace,
  state: State,
  draft: RepairFiles,
  { inputs, analysis, build }: RepairPlanner,
  { say, warn }: Listener,
): Promise<PlanStepResult> {
  say("Rehearsing the repair on a scratch copy.");
  const secrets = textsToMask(state.instances, inputs.playbook);
  let terraformPlan: Plan;
  try {
    terraformPlan = await rehearse(workspace, draft, { secrets, say });
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    warn(`The rehearsal failed, so the repair may lack imports. ${error.message}\nhelp: ${error.help}`);
    const errors = error instanceof RehearsalError ? error.output : "";
    return { repairFiles: draft, obstacle: "fix what stopped the rehearsal", errors };
  }
  const finalAnalysis = await avoidUpdates(analysis, terraformPlan, { root: workspace.root, state, inputs, warn });
  return { repairFiles: await build(terraformPlan, finalAnalysis) };
}
