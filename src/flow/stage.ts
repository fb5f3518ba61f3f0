// Works out how far the upgrade of an environment has come, from the files in .tfmend/ENV/. `tfmend status` shows this
// stage, and the next step follows from it. Without any trouble, the stages come in this order:
//
//   not pulled -> pulled -> planned -> approved -> repaired -> verified -> pushed -> done
//
// An edit can set the stage back. If a decision in tfmend.yaml changes, for example, "approved" becomes "pulled".
import { existsSync } from "node:fs";
import { UserError } from "../base/user-error.js";
import { readRunnableRepair } from "../workspace/approval.js";
import { checkReceipt, lastBackendEventName } from "../workspace/environment-order.js";
import { hashDecisions, hashInputs } from "../workspace/inputs-hash.js";
import type { UpgradeProgress } from "../workspace/workspace-record.js";
import type { Workspace } from "../workspace/workspace.js";
import { findOldLockedRelease } from "./old-locked-release.js";

/**
 * A stage, with what the next step depends on. `hasWorkingCopy` says whether working.tfstate, the copy of the state
 * that the repair edits, still exists.
 */
export type Stage =
  | { readonly name: "not pulled" | "rolled back" | "approved" | "run interrupted" | "repaired" | "blocked" }
  /** `oldRelease` is the release in the lock file, such as "4.52.5", if the target provider is not installed yet. */
  | { readonly name: "pulled"; readonly oldRelease: string | undefined; readonly haveDecisionsChanged?: boolean }
  /** `cause` says what has changed since the pull. */
  | { readonly name: "outdated"; readonly cause: "backend" | "pulled state" }
  /** `obstacle` is set if the repair is only a draft. It says what the user must do before they plan again. */
  | { readonly name: "planned"; readonly obstacle: string | undefined }
  | { readonly name: "planned, cannot run"; readonly error: UserError }
  | { readonly name: "verified"; readonly hasConfigurationChanged: boolean }
  | { readonly name: "push interrupted"; readonly hasWorkingCopy: boolean }
  /** `needsFix` is true if the last `verify` found a problem that an apply would not fix. */
  | { readonly name: "pushed"; readonly needsFix: boolean }
  | { readonly name: "done"; readonly hasWorkingCopy: boolean };

/** Returns the environment's stage. It reads only local files, and not the backend or the API. */
export async function findStage(workspace: Workspace): Promise<Stage> {
  const progress = workspace.progressIfPulled;
  const hasWorkingCopy = existsSync(workspace.workingCopyPath);
  // "confirmed" means that `verify` has found the upgrade applied and clean.
  const isConfirmed = lastBackendEventName(workspace) === "confirmed";
  // A pull that has not been pushed starts another repair, even after a confirmed one.
  if (isConfirmed && (!progress || workspace.isPushed)) return { name: "done", hasWorkingCopy };
  if (!progress) return findStageWithoutPull(workspace);

  if (workspace.isPushed) return { name: "pushed", needsFix: progress.awaitsMending === true };
  // `backendMoved` means that someone else has written to the backend since the pull.
  if (progress.backendMoved) return { name: "outdated", cause: "backend" };
  // A push is recorded before it starts, and `isPushed` is true only once the state has been read back.
  if (progress.push) return { name: "push interrupted", hasWorkingCopy };
  if (!(await workspace.isPulledIntact())) return { name: "outdated", cause: "pulled state" };

  const oldRelease = await findOldLockedRelease(workspace);
  if (oldRelease !== undefined || !existsSync(workspace.repairFolder)) return { name: "pulled", oldRelease };
  // `decided` is the hash of the decisions that the repair was planned with.
  const haveDecisionsChanged = progress.decided !== undefined && progress.decided !== hashDecisions(workspace);
  if (haveDecisionsChanged) return { name: "pulled", oldRelease: undefined, haveDecisionsChanged };
  return findStageOfRepair(workspace, progress);
}

/**
 * An environment without a pulled state is still "done" if it has a valid receipt: the file that `verify` writes after
 * a clean apply, perhaps on another machine. Here the environment checks its own receipt, so it is passed twice.
 */
async function findStageWithoutPull(workspace: Workspace): Promise<Stage> {
  const receiptCheck = await checkReceipt(workspace, workspace);
  if (receiptCheck && !receiptCheck.mismatch) return { name: "done", hasWorkingCopy: false };
  return { name: lastBackendEventName(workspace) === "rolled-back" ? "rolled back" : "not pulled" };
}

/** Returns the stage of an environment whose repair has been planned, and not pushed. */
async function findStageOfRepair(workspace: Workspace, progress: UpgradeProgress): Promise<Stage> {
  let digest: string;
  try {
    ({ digest } = await readRunnableRepair(workspace));
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { name: "planned, cannot run", error };
  }
  // The approval and the journal of `tfmend run` count only if they have the digest (the hash) of this very repair. The
  // verification counts only if `copy` is the hash of the working copy as it is now.
  const { approval, journal, verification } = progress;
  if (approval?.digest !== digest) {
    if (!progress.isPlanUnfinished) return { name: "planned", obstacle: undefined };
    return { name: "planned", obstacle: progress.obstacle ?? "fix what stopped the rehearsal" };
  }
  if (journal?.digest !== digest) return { name: "approved" };
  if (!journal.finished) return { name: "run interrupted" };
  if (verification?.copy !== (await workspace.hashWorkingCopy())) return { name: "repaired" };
  if (verification.verdict === "blocked") return { name: "blocked" };
  const hasConfigurationChanged =
    verification.inputs !== undefined && verification.inputs !== (await hashInputs(workspace));
  return { name: "verified", hasConfigurationChanged };
}
