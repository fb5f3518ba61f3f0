// The step `tfmend rollback`, which undoes a push by writing the pulled state back to the backend. If serial 12 was
// pulled and 13 was pushed, the backend gets the content of 12 as serial 14. The local work is then deleted, and a
// backup of the pulled state is kept.
import { existsSync } from "node:fs";
import { readBackend, writeBackend } from "../backend/backend.js";
import { refuseBackendSwitchedSincePull } from "../backend/check-backend.js";
import { UserError } from "../base/user-error.js";
import { compareStates, contentHash } from "../state/compare-states.js";
import { readState } from "../state/parse-state.js";
import type { State } from "../state/state.js";
import { backUpPulledStateIfPushed, deleteWorkFiles } from "../workspace/clear-workspace.js";
import { deleteReceipt } from "../workspace/receipt.js";
import { updateRunRepairScript } from "../workspace/run-repair-script.js";
import type { Workspace } from "../workspace/workspace.js";
import { listDifference, type PushOptions } from "./push.js";

/**
 * Returns what the backend holds after the rollback. Throws if anything has written to the backend since the push, such
 * as an apply, because the rollback would lose that write.
 */
export async function rollback(workspace: Workspace, options: PushOptions): Promise<State> {
  const { push } = workspace.progress;
  if (!push) {
    throw new UserError(
      "not-pushed",
      `Nothing has been pushed to ${workspace.environment.name}, so its backend is as it was.`,
      { help: `To drop the local work, run \`${workspace.commandLine("reset")}\`.` },
    );
  }
  const pulled = await workspace.readPulled();
  let current = await readBackend(workspace);
  refuseBackendSwitchedSincePull(workspace);

  // The backend holds the pulled state already if an earlier rollback was interrupted, or the push never arrived.
  const holdsPulledState = contentHash(current) === contentHash(pulled);
  if (!holdsPulledState) {
    // An interrupted push has no recorded serial, so only its content can be compared.
    const hasPushedSerial = push.serial === undefined || current.serial === push.serial;
    const holdsPushedState = hasPushedSerial && contentHash(current) === push.content;
    if (!holdsPushedState) throw await writtenSincePushError(workspace, pulled, current);
    await options.confirm(compareStates(current, pulled));
    current = await writeBackend(workspace, pulled, current, options);
  }
  // A receipt would tell other environments that this one is upgraded.
  await deleteReceipt(workspace);
  await backUpPulledStateIfPushed(workspace);
  await workspace.replaceProgress(undefined, { event: "rolled-back", detail: `serial ${current.serial}` });
  await deleteWorkFiles(workspace);
  await updateRunRepairScript(workspace);
  return current;
}

async function writtenSincePushError(workspace: Workspace, pulled: State, current: State): Promise<UserError> {
  // The working copy is what was pushed. After `reset` that copy is gone, and only the pulled state is left to compare
  // with.
  const baseline = existsSync(workspace.workingCopyPath) ? await readState(workspace.workingCopyPath) : pulled;
  const lostChanges = listDifference(compareStates(baseline, current)) || "\n  a write that changed no instance";
  return new UserError(
    "backend-changed",
    `The backend has been written since the push, and is at serial ${current.serial}. A rollback would lose:${lostChanges}`,
    {
      help: `Nothing was written. A rollback cannot undo an apply: ${workspace.pack.name} would keep the changes, and the state would not know them. Go forward with \`${workspace.commandLine("verify")}\`. The pulled state is in ${workspace.pulledPath}.`,
    },
  );
}
