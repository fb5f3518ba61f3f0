// Compares the state that the backend holds now with what this workspace has pulled and pushed. That shows whether
// someone else has written to the backend, and whether an interrupted push arrived.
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

/** Returns true if a push was interrupted, and the backend's current state shows that it had been written by then. */
export function didInterruptedPushSucceed({ progress: { push, pulled } }: Workspace, current: State): boolean {
  const wasInterrupted = push !== undefined && push.serial === undefined;
  return wasInterrupted && push.content === contentHash(current) && current.serial > pulled.serial;
}

/** Records that the pushed state has been read back as `stored`, and returns it. Any earlier receipt is deleted. */
export async function recordFinishedPush(workspace: Workspace, stored: State): Promise<State> {
  const push = {
    ...currentUserAndTime(),
    content: workspace.progress.push?.content ?? contentHash(stored),
    serial: stored.serial,
  };
  await workspace.update({ push }, { event: "pushed", detail: `serial ${stored.serial}` });
  await deleteReceipt(workspace);
  return stored;
}

/**
 * Returns true if someone else has written to the backend since the pull. If the lineage is still the same, that is
 * also recorded in workspace.json, because `tfmend status` does not read the backend.
 */
export async function detectOutsideWrite(workspace: Workspace, current: State): Promise<boolean> {
  const pulled = await workspace.readPulled();
  const isWritten = !isUnchangedSincePull(pulled, current) && !didInterruptedPushSucceed(workspace, current);
  const backendMoved = isWritten && current.lineage === pulled.lineage ? true : undefined;
  if (backendMoved !== workspace.progress.backendMoved) await workspace.update({ backendMoved });
  return isWritten;
}

/** Reads the backend and records any write since the pull, so that `nextStep` goes by what the backend holds now. */
export async function checkBackendForWrites(workspace: Workspace): Promise<void> {
  if (!workspace.progressIfPulled || workspace.isPushed || !(await workspace.isPulledIntact())) return;
  // Terraform refuses to read the state while the lock file has an older release than the configuration requires.
  if (await findOldLockedRelease(workspace)) return;
  const current = await readBackend(workspace);
  refuseBackendSwitchedSincePull(workspace);
  await detectOutsideWrite(workspace, current);
}
