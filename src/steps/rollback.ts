import { existsSync } from "node:fs";
import { readBackend, writeBackend } from "../backend/backend.js";
import { refuseOtherBackend } from "../backend/check-backend.js";
import { UserError } from "../base/user-error.js";
import { compareStates, contentHash } from "../state/compare-states.js";
import { readState } from "../state/parse-state.js";
import type { State } from "../state/state.js";
import { writeEntryScript } from "../workspace/entry-script.js";
import { withdrawReceipt } from "../workspace/receipt.js";
import type { Workspace } from "../workspace/workspace.js";
import { clearRound, keepBackup } from "./pull.js";
import { listDifference, type Writing } from "./push.js";

/** Writes the pulled state back over the one that was pushed, and over no other. */
export async function rollback(workspace: Workspace, writing: Writing): Promise<State> {
  const { push } = workspace.progress;
  if (!push) {
    throw new UserError(
      "not-pushed",
      `Nothing has been pushed to ${workspace.environment.name}, so its backend is as it was.`,
      {
        help: `To drop the local work, run \`${workspace.command("reset")}\`.`,
      },
    );
  }
  const pulled = await workspace.readPulled();
  let current = await readBackend(workspace);
  refuseOtherBackend(workspace);

  // Where it is there already, an earlier rollback was interrupted, or the push never got through.
  if (contentHash(current) !== contentHash(pulled)) {
    if (contentHash(current) !== push.content || current.serial !== (push.serial ?? current.serial)) {
      const pushed = existsSync(workspace.copyPath) ? await readState(workspace.copyPath) : pulled;
      const lost = listDifference(compareStates(pushed, current)) || "\n  a write that changed no instance";
      throw new UserError(
        "backend-changed",
        `The backend has been written since the push, and is at serial ${current.serial}. A rollback would lose:${lost}`,
        {
          help: `Nothing was written. A rollback cannot undo an apply: ${workspace.pack.name} would keep the changes, and the state would not know them. Go forward with \`${workspace.command("verify")}\`. The pulled state is in ${workspace.pulledPath}.`,
        },
      );
    }
    await writing.confirm(compareStates(current, pulled));
    current = await writeBackend(workspace, pulled, current, writing);
  }
  await withdrawReceipt(workspace);
  await keepBackup(workspace);
  await workspace.save(undefined, { event: "rolled-back", detail: `serial ${current.serial}` });
  await clearRound(workspace, []);
  await writeEntryScript(workspace);
  return current;
}
