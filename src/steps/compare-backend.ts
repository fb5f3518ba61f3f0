// Compares `current`, the state that the backend holds now, with what tfmend has pulled and pushed. `pull`, `push` and
// `upgrade` use this to find out two things:
// - Has someone else written since the pull, so that serial 12 is now 13? A push would then undo their work.
// - Did an interrupted push arrive? workspace.json gets the hash of the state (`push.content`) before the write, and
//   the serial (`push.serial`) only once the state has been read back.
import { readBackend } from "../backend/backend.js";
import { refuseBackendSwitchedSincePull } from "../backend/check-backend.js";
import { findOldLockedRelease } from "../flow/old-locked-release.js";
import { contentHash } from "../state/compare-states.js";
import type { State } from "../state/state.js";
import { deleteReceipt } from "../workspace/receipt.js";
import { currentUserAndTime } from "../workspace/workspace-record.js";
import type { Workspace } from "../workspace/workspace.js";

export function isUnchangedSincePull(pulled: State, current: State): boolean {
  return current.serial === pulled.serial && contentHash(current) === contentHash(pulled);
}

/** Returns true if a push was interrupted, but the backend holds the state that was being pushed. */
export function didInterruptedPushSucceed({ progress: { push, pulled } }: Workspace, current: State): boolean {
  const wasInterrupted = push !== undefined && push.serial === undefined;
  return wasInterrupted && push.content === contentHash(current) && current.serial > pulled.serial;
}

/**
 * Records that the push is complete, and returns `stateReadBack`. It deletes any earlier receipt, the file that says
 * that the environment is applied and clean, because the new state has not been applied.
 */
export async function recordFinishedPush(workspace: Workspace, stateReadBack: State): Promise<State> {
  const push = {
    ...currentUserAndTime(),
    content: workspace.progress.push?.content ?? contentHash(stateReadBack),
    serial: stateReadBack.serial,
  };
  await workspace.update({ push }, { event: "pushed", detail: `serial ${stateReadBack.serial}` });
  await deleteReceipt(workspace);
  return stateReadBack;
}

/**
 * Returns true if someone else has written to the backend since the pull. That is also recorded in workspace.json as
 * `backendMoved`, because `tfmend status` does not read the backend. A state with another lineage is not recorded,
 * since the folder may simply be initialised for the wrong backend.
 */
export async function detectOutsideWrite(workspace: Workspace, current: State): Promise<boolean> {
  const pulled = await workspace.readPulled();
  const isWrittenByOthers = !isUnchangedSincePull(pulled, current) && !didInterruptedPushSucceed(workspace, current);
  const backendMoved = isWrittenByOthers && current.lineage === pulled.lineage ? true : undefined;
  if (backendMoved !== workspace.progress.backendMoved) await workspace.update({ backendMoved });
  return isWrittenByOthers;
}

/** Reads the backend and records any write since the pull. `upgrade` does this before it works out its next step. */
export async function checkBackendForWrites(workspace: Workspace): Promise<void> {
  if (!workspace.progressIfPulled || workspace.isPushed || !(await workspace.isPulledIntact())) return;
  // Terraform refuses to read the state while the lock file has an older release than the configuration requires.
  if (await findOldLockedRelease(workspace)) return;
  const current = await readBackend(workspace);
  refuseBackendSwitchedSincePull(workspace);
  await detectOutsideWrite(workspace, current);
}
