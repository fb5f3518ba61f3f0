// `tfmend plan` writes the repair, the scripts that edit a copy of the state, to .tfmend/ENV/repair/. The repair may
// run only after a person has approved its digest, which is a hash of the pulled state and the repair. This file
// records that approval, and checks it for `run`, `verify` and `push`. If someone edits 01-state-rm.sh after the
// approval, for example, the digest changes and those steps refuse to go on.
import { formatCount, indentedLines, truncateList } from "../base/text/words.js";
import { parseRelease } from "../provider/versions.js";
import { readRepair, type RepairFiles } from "../repair/repair-files.js";
import type { Repair } from "../repair/repair.js";
import { StepOrderError } from "./step-order-error.js";
import { currentUserAndTime } from "./workspace-record.js";
import type { Workspace } from "./workspace.js";

/**
 * Returns the planned repair, approved or not. Throws if there is no repair, if an entry is unresolved, or if the
 * repair was written as Terraform blocks (`--emit blocks`) and so has no scripts. Also throws if the repair's files,
 * the pulled state or the target release have changed since `tfmend plan`.
 */
export async function readRunnableRepair(workspace: Workspace): Promise<RepairFiles> {
  // This throws if the pulled state has been edited.
  await workspace.readPulled();
  const repairFiles = await readRepair(workspace.repairFolder, workspace.progress.pulled.sha256);
  if (!repairFiles)
    throw new StepOrderError("not-planned", `No repair has been planned for ${workspace.environment.name}.`);

  refuseEditedRepair(workspace, repairFiles);
  refuseChangedTarget(workspace, repairFiles.repair);
  if (repairFiles.repair.emit === "blocks")
    throw new StepOrderError(
      "repair-is-blocks",
      "This repair is made of blocks, which your pull requests apply.",
      "That replaces the blocks. To use them instead, follow REVIEW.md.",
    );
  refuseIncompleteRepair(repairFiles.repair);
  return repairFiles;
}

/** REVIEW.md holds the digest from the time of planning, and `digest` is computed from the files as they are now. */
function refuseEditedRepair({ repairFolder }: Workspace, { files, digest }: RepairFiles): void {
  if (files.get("REVIEW.md")?.includes(`Digest: ${digest}`)) return;
  throw new StepOrderError(
    "repair-edited",
    `The files in ${repairFolder} have changed since they were planned, which voids any approval.`,
  );
}

function refuseChangedTarget({ settings: { target }, pack }: Workspace, repair: Repair): void {
  if (target === undefined) return;
  if (parseRelease(target, "`target` in tfmend.yaml", pack.releases) === repair.target) return;
  throw new StepOrderError(
    "target-changed",
    `The repair was planned for ${repair.target}, and the target in tfmend.yaml is ${target}, which voids any approval.`,
  );
}

function refuseIncompleteRepair({ unresolved }: Repair): void {
  if (unresolved.length === 0) return;
  const addresses = unresolved.map(({ address }) => address);
  throw new StepOrderError(
    "repair-incomplete",
    `${formatCount(unresolved.length, "entry is", "entries are")} unresolved or manual:${indentedLines(truncateList(addresses, 10))}`,
  );
}

/** Records in workspace.json that the current user has approved this repair. */
export async function recordApproval(workspace: Workspace, { digest }: RepairFiles): Promise<void> {
  await workspace.update({ approval: { ...currentUserAndTime(), digest } }, { event: "approved", detail: digest });
}

/** Returns the planned repair. Throws unless the repair can run, and the recorded approval has exactly its digest. */
export async function readApprovedRepair(workspace: Workspace): Promise<RepairFiles> {
  const repairFiles = await readRunnableRepair(workspace);
  const { approval } = workspace.progress;
  if (approval?.digest === repairFiles.digest) return repairFiles;
  throw new StepOrderError(
    "not-approved",
    approval
      ? "The repair has changed since it was approved, which voids the approval."
      : "The repair has not been approved.",
  );
}
