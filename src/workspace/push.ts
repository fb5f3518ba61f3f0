import { UserError } from "../base/user-error.js";
import { atMost, indented } from "../base/words.js";
import type { Repair } from "../repair/repair.js";
import { compareStates, contentHash, type StateDifference } from "../state/compare-states.js";
import { readState } from "../state/parse-state.js";
import type { State } from "../state/state.js";
import { approvedRepair } from "./approval.js";
import { LEFT_LOCK } from "./backend-help.js";
import { readBackend, type Reporting, writeBackend } from "./backend.js";
import { refuseOtherBackend } from "./check-backend.js";
import { checkOrder } from "./order.js";
import { withdrawReceipt } from "./receipt.js";
import { signature } from "./record.js";
import { copyHash, refuseIfPushed } from "./run.js";
import { refuseUnplanned } from "./unplanned.js";
import type { Workspace } from "./workspace.js";

export interface Writing extends Reporting {
  /** Shows what will change, and throws unless the user agrees. */
  readonly confirm: (difference: StateDifference) => Promise<void>;
}

/** Writes the repaired and verified copy over the state that was pulled, and over no other. */
export async function push(workspace: Workspace, override: string | undefined, writing: Writing): Promise<State> {
  refuseIfPushed(workspace);
  const repair = await readyRepair(workspace);
  const [pulled, copy] = [await workspace.readPulled(), await readState(workspace.copyPath)];
  refuseUnplanned(workspace, repair, pulled, copy);
  await checkOrder(workspace, "push", override);
  const content = contentHash(copy);
  const finish = async (stored: State): Promise<State> => {
    await workspace.update(
      { push: { ...signature(), content, serial: stored.serial } },
      { event: "pushed", detail: `serial ${stored.serial}` },
    );
    await withdrawReceipt(workspace);
    return stored;
  };

  const current = await readBackend(workspace);
  refuseOtherBackend(workspace);
  // An earlier push got through, and was interrupted before it could say so.
  if (workspace.round.push?.content === content && contentHash(current) === content && current.serial > pulled.serial) {
    writing.warn?.(`The earlier push got through, so nothing more is written. ${LEFT_LOCK}`);
    return finish(current);
  }
  if (current.serial !== pulled.serial || contentHash(current) !== contentHash(pulled)) {
    const problem =
      current.lineage === pulled.lineage
        ? `has been written since the pull: serial ${pulled.serial} is now ${current.serial}`
        : "holds another state than the one that was pulled";
    throw new UserError(
      "backend-changed",
      `The backend ${problem}. Nothing was pushed.${listDifference(compareStates(pulled, current))}`,
      {
        help: `Check which backend this folder is initialised for. If it is the right one, run \`${workspace.command("pull --discard")}\` and plan again.`,
      },
    );
  }

  await writing.confirm(compareStates(pulled, copy));
  await workspace.update({ push: { ...signature(), content } });
  try {
    return await finish(await writeBackend(workspace, copy, pulled, writing));
  } catch (error) {
    if (error instanceof UserError && error.code === "push-refused") await workspace.update({ push: undefined });
    throw error;
  }
}

async function readyRepair(workspace: Workspace): Promise<Repair> {
  const { repair, digest } = await approvedRepair(workspace);
  const { verification } = workspace.round;
  const refuse = (code: string, message: string, next: string): UserError =>
    new UserError(code, message, { help: `Run \`${workspace.command(next)}\`.` });
  if (!workspace.hasRun(digest)) throw refuse("run-unfinished", "The repair has not been run to its end.", "run");
  if (verification?.copy !== (await copyHash(workspace)))
    throw refuse("not-verified", "This copy has not been verified.", "verify");
  if (verification.verdict === "blocked")
    throw refuse(
      "verification-blocked",
      "The verification of this copy is blocked. Mend what it names, or accept it in tfmend.yaml.",
      "verify",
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
