import { LEFT_LOCK } from "../backend/backend-help.js";
import { readBackend, type Reporting, writeBackend } from "../backend/backend.js";
import { refuseOtherBackend } from "../backend/check-backend.js";
import { atMost, indented } from "../base/text/words.js";
import { UserError } from "../base/user-error.js";
import { refuseUnplanned } from "../local-copy/unplanned.js";
import type { Repair } from "../repair/repair.js";
import { compareStates, contentHash, type StateDifference } from "../state/compare-states.js";
import { readState } from "../state/parse-state.js";
import type { State } from "../state/state.js";
import { approvedRepair } from "../workspace/approval.js";
import { checkOrder } from "../workspace/order.js";
import { signature } from "../workspace/record.js";
import { OutOfTurn, type Workspace } from "../workspace/workspace.js";
import { hasGotThrough, isAsPulled, noticeWrite, recordPush } from "./watch-backend.js";

export interface Writing extends Reporting {
  /** Shows what will change, and throws unless the user agrees. */
  readonly confirm: (difference: StateDifference) => Promise<void>;
}

/** Writes the repaired and verified copy over the state that was pulled, and over no other. */
export async function push(workspace: Workspace, override: string | undefined, writing: Writing): Promise<State> {
  workspace.refuseIfPushed();
  // An interrupted push is settled whatever has become of its repair since.
  const landed = workspace.progress.push && (await readBackend(workspace));
  if (landed && hasGotThrough(workspace, landed)) {
    refuseOtherBackend(workspace);
    writing.warn?.(`The earlier push got through, so nothing more is written. ${LEFT_LOCK}`);
    return recordPush(workspace, landed);
  }
  if (landed && isAsPulled(await workspace.readPulled(), landed)) await workspace.update({ push: undefined });
  const repair = await readyRepair(workspace);
  const [pulled, copy] = [await workspace.readPulled(), await readState(workspace.copyPath)];
  refuseUnplanned(workspace, repair, pulled, copy);
  await checkOrder(workspace, "push", override);
  const content = contentHash(copy);
  const current = landed ?? (await readBackend(workspace));
  refuseOtherBackend(workspace);
  if (await noticeWrite(workspace, current)) {
    const problem =
      current.lineage === pulled.lineage
        ? `has been written since the pull: serial ${pulled.serial} is now ${current.serial}`
        : "holds another state than the one that was pulled";
    const message = `The backend ${problem}. Nothing was pushed.${listDifference(compareStates(pulled, current))}`;
    const help = "Check which backend this folder is initialised for.";
    throw current.lineage === pulled.lineage
      ? new OutOfTurn("backend-changed", message)
      : new UserError("backend-changed", message, {
          help: `${help} If it is the right one, run \`${workspace.command("pull --discard")}\`.`,
        });
  }

  await writing.confirm(compareStates(pulled, copy));
  await workspace.update({ push: { ...signature(), content } });
  try {
    return await recordPush(workspace, await writeBackend(workspace, copy, pulled, writing));
  } catch (error) {
    if (error instanceof UserError && error.code === "push-refused") await workspace.update({ push: undefined });
    throw error;
  }
}

async function readyRepair(workspace: Workspace): Promise<Repair> {
  const { repair, digest } = await approvedRepair(workspace);
  const { verification } = workspace.progress;
  if (!workspace.hasRun(digest)) throw new OutOfTurn("run-unfinished", "The repair has not been run to its end.");
  if (verification?.copy !== (await workspace.copyHash()))
    throw new OutOfTurn("not-verified", "This copy has not been verified.");
  if (verification.verdict === "blocked")
    throw new OutOfTurn(
      "verification-blocked",
      "The verification of this copy is blocked.",
      "A change that you intend can be accepted in tfmend.yaml.",
    );
  return repair;
}

export function listDifference({ added, removed, changed }: StateDifference, most = 20): string {
  const lines = [
    ...removed.map((label) => `- ${label}`),
    ...changed.map((label) => `~ ${label}`),
    ...added.map((label) => `+ ${label}`),
  ];
  return indented(atMost(lines, most));
}
