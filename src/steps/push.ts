// The step `tfmend push`, which writes the working copy (the repaired copy of the pulled state) to the real backend. It
// first checks that the repair was approved, run and verified, that the copy has no other edits, and that nobody has
// written to the backend since the pull. If serial 12 was pulled and the backend now has 13, for example, nothing is
// pushed.
import { LEFTOVER_LOCK_HELP } from "../backend/backend-help.js";
import { readBackend, writeBackend, type WriteBackendOptions } from "../backend/backend.js";
import { refuseBackendSwitchedSincePull } from "../backend/check-backend.js";
import { indentedLines, truncateList } from "../base/text/words.js";
import { UserError } from "../base/user-error.js";
import { refuseUnplannedDifferences } from "../local-copy/unplanned-differences.js";
import type { Repair } from "../repair/repair.js";
import { compareStates, contentHash, type StateDifference } from "../state/compare-states.js";
import { readState } from "../state/parse-state.js";
import type { State } from "../state/state.js";
import { readApprovedRepair } from "../workspace/approval.js";
import { checkEnvironmentOrder } from "../workspace/environment-order.js";
import { StepOrderError } from "../workspace/step-order-error.js";
import { currentUserAndTime } from "../workspace/workspace-record.js";
import type { Workspace } from "../workspace/workspace.js";
import {
  detectOutsideWrite,
  didInterruptedPushSucceed,
  isUnchangedSincePull,
  recordFinishedPush,
} from "./compare-backend.js";

/** The options of `push` and `rollback`, both of which push a state to the backend. */
export interface PushOptions extends WriteBackendOptions {
  /** Shows the user what will change in the backend, and throws unless they agree. */
  readonly confirm: (difference: StateDifference) => Promise<void>;
}

/**
 * Pushes the working copy, and returns the state as it is read back. Throws unless the copy is repaired and verified,
 * and the backend still holds the state that was pulled. `overrideReason` is the value of --override, which lets prod
 * go ahead of an environment that it should wait for.
 */
export async function push(
  workspace: Workspace,
  overrideReason: string | undefined,
  options: PushOptions,
): Promise<State> {
  workspace.refuseIfPushed();
  // A push that is recorded but not finished was interrupted. That is resolved before any other check, because the
  // repair may have been changed or deleted since.
  const stateAfterInterruption = workspace.progress.push && (await readBackend(workspace));
  if (stateAfterInterruption) {
    if (didInterruptedPushSucceed(workspace, stateAfterInterruption)) {
      refuseBackendSwitchedSincePull(workspace);
      options.warn?.(`The earlier push got through, so nothing more is written. ${LEFTOVER_LOCK_HELP}`);
      return recordFinishedPush(workspace, stateAfterInterruption);
    }
    const wroteNothing = isUnchangedSincePull(await workspace.readPulled(), stateAfterInterruption);
    if (wroteNothing) await workspace.update({ push: undefined });
  }

  const repair = await readVerifiedRepair(workspace);
  const pulled = await workspace.readPulled();
  const workingCopy = await readState(workspace.workingCopyPath);
  refuseUnplannedDifferences(workspace, repair, pulled, workingCopy);
  await checkEnvironmentOrder(workspace, "push", overrideReason);
  const pushedContentHash = contentHash(workingCopy);
  const current = stateAfterInterruption ?? (await readBackend(workspace));
  refuseBackendSwitchedSincePull(workspace);
  if (await detectOutsideWrite(workspace, current)) throw backendChangedError(workspace, pulled, current);

  await options.confirm(compareStates(pulled, workingCopy));
  // This is saved before the write, so that a later command can recognise an interrupted push.
  await workspace.update({ push: { ...currentUserAndTime(), content: pushedContentHash } });
  try {
    const stateReadBack = await writeBackend(workspace, workingCopy, pulled, options);
    return await recordFinishedPush(workspace, stateReadBack);
  } catch (error) {
    // Only this error means that nothing was written. After any other, the push stays recorded as interrupted.
    if (error instanceof UserError && error.code === "push-refused") await workspace.update({ push: undefined });
    throw error;
  }
}

/** Returns the repair. Throws unless it is approved and has run, and `verify` has passed the working copy as it is. */
async function readVerifiedRepair(workspace: Workspace): Promise<Repair> {
  const { repair, digest } = await readApprovedRepair(workspace);
  const { verification } = workspace.progress;
  if (!workspace.hasFinishedRepair(digest))
    throw new StepOrderError("run-unfinished", "The repair has not been run to its end.");
  // `copy` is the hash that the working copy had when it was verified.
  if (verification?.copy !== (await workspace.hashWorkingCopy()))
    throw new StepOrderError("not-verified", "This copy has not been verified.");
  if (verification.verdict === "blocked")
    throw new StepOrderError(
      "verification-blocked",
      "The verification of this copy is blocked.",
      "A change that you intend can be accepted in tfmend.yaml.",
    );
  return repair;
}

function backendChangedError(workspace: Workspace, pulled: State, current: State): UserError {
  const consequence = `Nothing was pushed.${listDifference(compareStates(pulled, current))}`;
  // The same lineage means that someone has written to this state, and the help of a `StepOrderError` then advises a
  // new pull. Another lineage suggests the wrong backend.
  if (current.lineage === pulled.lineage) {
    const problem = `The backend has been written since the pull: serial ${pulled.serial} is now ${current.serial}.`;
    return new StepOrderError("backend-changed", `${problem} ${consequence}`);
  }
  const problem = "The backend holds another state than the one that was pulled.";
  return new UserError("backend-changed", `${problem} ${consequence}`, {
    help: `Check which backend this folder is initialised for. If it is the right one, run \`${workspace.commandLine("pull --discard")}\`.`,
  });
}

/** Returns an indented line for each differing address: "- " if it is removed, "~ " if changed, and "+ " if added. */
export function listDifference({ added, removed, changed }: StateDifference, maxLines = 20): string {
  const lines = [
    ...removed.map((label) => `- ${label}`),
    ...changed.map((label) => `~ ${label}`),
    ...added.map((label) => `+ ${label}`),
  ];
  return indentedLines(truncateList(lines, maxLines));
}
