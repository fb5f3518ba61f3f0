// The step `tfmend verify`, which makes a Terraform plan and records the verdict on it: clean, review or blocked.
// - Before the push, it plans the working copy (the repaired copy of the state), to see what the first apply would do.
//   `push` refuses a copy whose verdict is blocked.
// - After the push, it plans the real backend, to see whether the upgrade has been applied cleanly. If so, the
//   environment is "confirmed", and any environment that names it in `after` may go ahead.
import { openPlaybook } from "../analysis/open-inputs.js";
import { readBackend } from "../backend/backend.js";
import { terraformForBackendPlan } from "../backend/hcp-terraform.js";
import { UserError } from "../base/user-error.js";
import type { VerifyFlags } from "../flow/flags.js";
import type { Listener } from "../flow/listener.js";
import { runTerraformPlan } from "../local-copy/run-terraform-plan.js";
import { openScratchFolder } from "../local-copy/scratch-folder.js";
import { textsToMask } from "../playbook/secrets.js";
import { contentHash } from "../state/compare-states.js";
import type { State } from "../state/state.js";
import type { Plan } from "../terraform-plan/plan.js";
import type { Verification } from "../verify/verification.js";
import { readApprovedRepair } from "../workspace/approval.js";
import {
  closeApplyRecord,
  compareWithApplyRecord,
  extendApplyRecord,
  replaceApplyRecord,
} from "../workspace/before-apply.js";
import { lastBackendEventName } from "../workspace/environment-order.js";
import { hashInputs } from "../workspace/inputs-hash.js";
import { saveLastPlan } from "../workspace/last-plan.js";
import { deleteReceipt, writeReceipt } from "../workspace/receipt.js";
import { StepOrderError } from "../workspace/step-order-error.js";
import { currentUserAndTime } from "../workspace/workspace-record.js";
import type { Workspace } from "../workspace/workspace.js";
import { type AskToAccept, judgePlan, type JudgePlanContext } from "./judge-plan.js";

export interface VerifyStepResult {
  readonly verification: Verification;
  readonly plan: Plan;
  /** The state as it was pulled. */
  readonly original: State;
  /** Terraform's error messages if the plan failed, and otherwise "". */
  readonly errors: string;
  /** Further sentences to show to the user. */
  readonly notes: readonly string[];
}

interface VerifyStepContext {
  /** The state as it was pulled. */
  readonly original: State;
  /** These values are masked in Terraform's output, and left out of the saved plan. */
  readonly secrets: readonly string[];
  readonly judgeContext: JudgePlanContext;
}

/** Makes a Terraform plan, judges it, and records the verdict in the workspace. */
export async function verifyWorkspace(
  workspace: Workspace,
  flags: VerifyFlags,
  listener: Listener,
  askToAccept?: AskToAccept,
): Promise<VerifyStepResult> {
  listener.say(`Planning ${workspace.isPushed ? "the real backend" : "the repaired copy"}.`);
  const playbook = await openPlaybook(workspace, flags.playbook);
  const original = await workspace.readPulled();
  const context: VerifyStepContext = {
    original,
    secrets: textsToMask(original.instances, playbook),
    judgeContext: { project: workspace, playbook, flags, listener, askToAccept },
  };
  return workspace.isPushed ? verifyBackend(workspace, context) : verifyWorkingCopy(workspace, context);
}

async function verifyWorkingCopy(workspace: Workspace, context: VerifyStepContext): Promise<VerifyStepResult> {
  const { original, secrets, judgeContext } = context;
  const { say } = judgeContext.listener;
  const { repair, digest, files } = await readApprovedRepair(workspace);
  if (!workspace.hasFinishedRepair(digest)) {
    const message = "The repair has not been run to its end, so there is no copy to verify.";
    throw new StepOrderError("run-unfinished", message);
  }
  // The earlier verdict is dropped first, so that it cannot allow a push if this verification fails midway.
  await workspace.update({ verification: undefined });
  const copyHash = await workspace.hashWorkingCopy();
  const statePath = workspace.workingCopyPath;
  // A scratch folder is a temporary copy of the root module, with this state file in place of the backend.
  const terraform = await openScratchFolder(workspace, { statePath, target: repair.target, secrets });
  const { plan, errors } = await runTerraformPlan(workspace, terraform, { say });
  const verification = await judgePlan(plan, original, {
    ...judgeContext,
    saveApplyRecord: (record) => replaceApplyRecord(workspace, record),
  });
  // `fix` reads the live values from the saved plan.
  await saveLastPlan(workspace, plan, secrets, verification);
  const { verdict } = verification;
  await workspace.update({
    verification: { ...currentUserAndTime(), copy: copyHash, verdict, inputs: await hashInputs(workspace) },
    applyFirst: [...verification.applyFirst],
  });

  // The repair has a moved.tf if it needs `moved` blocks. Without them, Terraform plans to destroy and create.
  const mayLackMovedBlocks = verdict === "blocked" && files.has("moved.tf");
  const notes = mayLackMovedBlocks
    ? [`Check that the blocks of ${workspace.repairFolder}/moved.tf are in the root module.`]
    : [];
  return { verification, plan, original, errors, notes };
}

async function verifyBackend(workspace: Workspace, context: VerifyStepContext): Promise<VerifyStepResult> {
  const { original, secrets, judgeContext } = context;
  const { playbook } = judgeContext;
  const { say } = judgeContext.listener;
  const current = await readBackend(workspace);
  if (current.lineage !== original.lineage) {
    throw new UserError("backend-changed", "The backend holds another state than the one that was pushed.", {
      help: "Check which backend this folder is initialised for.",
    });
  }
  const terraform = await terraformForBackendPlan(workspace, current, secrets);
  const { plan, errors } = await runTerraformPlan(workspace, terraform, { say });
  const { push } = workspace.progress;
  const isWrittenSincePush = current.serial !== push?.serial || contentHash(current) !== push.content;
  // The apply record holds the API's replies from before the apply. Comparing with it shows changes that no plan shows.
  const afterApply = isWrittenSincePush ? await compareWithApplyRecord(workspace, playbook, say) : undefined;
  const verification = await judgePlan(plan, original, {
    ...judgeContext,
    isWrittenSincePush,
    afterApply,
    saveApplyRecord: (record) => extendApplyRecord(workspace, record, isWrittenSincePush),
  });
  await saveLastPlan(workspace, plan, secrets, verification);

  const { verdict, pending, applyFirst } = verification;
  // `pending` is what an apply would still do: "nothing", record "moves" and imports, or make only other "changes".
  // Other changes can remain after an apply, so they count as applied if the backend has been written since the push.
  const isApplied = pending === "nothing" || (pending === "changes" && isWrittenSincePush);
  // What is still under review after the apply needs an edit, unless some addresses are yet to be applied by
  // themselves.
  const isUnderReviewAfterApply = isApplied && verdict === "review" && applyFirst.length === 0;
  const needsFix = verdict === "blocked" || isUnderReviewAfterApply;
  // `awaitsMending` is the name of `needsFix` in workspace.json.
  await workspace.update({ applyFirst: [...applyFirst], awaitsMending: needsFix ? true : undefined });
  const notes = await recordConfirmation(workspace, isApplied && verdict === "clean", current.serial);
  return { verification, plan, original, errors, notes };
}

/**
 * Records whether the environment is confirmed, which means applied and verified clean. It also writes or deletes the
 * receipt, the file that shows this to other machines. Returns a note for the user if a receipt was written.
 */
async function recordConfirmation(workspace: Workspace, isConfirmed: boolean, serial: number): Promise<string[]> {
  const wasConfirmed = lastBackendEventName(workspace) === "confirmed";
  if (isConfirmed !== wasConfirmed)
    await workspace.update({}, { event: isConfirmed ? "confirmed" : "unconfirmed", detail: `serial ${serial}` });
  if (!isConfirmed) {
    await deleteReceipt(workspace);
    return [];
  }
  await closeApplyRecord(workspace);
  const receiptNote = await writeReceipt(workspace, serial);
  return receiptNote ? [receiptNote] : [];
}
