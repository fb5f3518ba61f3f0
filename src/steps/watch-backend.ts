// What the backend holds now, against what this round pulled and pushed.
import { readBackend } from "../backend/backend.js";
import { refuseOtherBackend } from "../backend/check-backend.js";
import { staleRelease } from "../flow/stale-release.js";
import { contentHash } from "../state/compare-states.js";
import type { State } from "../state/state.js";
import { withdrawReceipt } from "../workspace/receipt.js";
import { signature } from "../workspace/record.js";
import type { Workspace } from "../workspace/workspace.js";

export function isAsPulled(pulled: State, current: State): boolean {
  return current.serial === pulled.serial && contentHash(current) === contentHash(pulled);
}

/** Whether a push that was interrupted had written the state by then. */
export function hasGotThrough({ progress: { push, pulled } }: Workspace, current: State): boolean {
  return push?.serial === undefined && push?.content === contentHash(current) && current.serial > pulled.serial;
}

export async function recordPush(workspace: Workspace, stored: State): Promise<State> {
  const push = {
    ...signature(),
    content: workspace.progress.push?.content ?? contentHash(stored),
    serial: stored.serial,
  };
  await workspace.update({ push }, { event: "pushed", detail: `serial ${stored.serial}` });
  await withdrawReceipt(workspace);
  return stored;
}

/** Whether someone else has written since the pull. A write to this very state is recorded, for `status` to know. */
export async function noticeWrite(workspace: Workspace, current: State): Promise<boolean> {
  const pulled = await workspace.readPulled();
  const isWritten = !isAsPulled(pulled, current) && !hasGotThrough(workspace, current);
  const backendMoved = (isWritten && current.lineage === pulled.lineage) || undefined;
  if (backendMoved !== workspace.progress.backendMoved) await workspace.update({ backendMoved });
  return isWritten;
}

/** Brings the record up to date with the backend, so that the next step rests on what is there now. */
export async function lookAtBackend(workspace: Workspace): Promise<void> {
  if (!workspace.record.round || workspace.isPushed || !(await workspace.isPulledIntact())) return;
  // Terraform reads no state while the lock file is behind the configuration.
  if (await staleRelease(workspace)) return;
  const current = await readBackend(workspace);
  refuseOtherBackend(workspace);
  await noticeWrite(workspace, current);
}
