// The step `tfmend pull`. It saves the backend's state in the workspace, .tfmend/ENV/, twice: as pulled.tfstate, which
// is never edited, and as working.tfstate, the working copy that the repair edits. A second pull deletes the work on
// the first, such as an approved repair, so the user is asked before that happens.
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { readBackend } from "../backend/backend.js";
import { backendFingerprint } from "../backend/check-backend.js";
import { isStateEncrypted } from "../backend/encryption.js";
import { HCP_VARIABLES_HELP, HCP_VARIABLES_WARNING } from "../backend/hcp-terraform.js";
import { isHcpTerraform, readInitialisedBackend } from "../backend/initialised-backend.js";
import { writeAtomic } from "../base/files/write-atomic.js";
import { sha256 } from "../base/sha256.js";
import { environmentNames } from "../settings/environment.js";
import type { State } from "../state/state.js";
import { backUpPulledStateIfPushed, deleteWorkFiles } from "../workspace/clear-workspace.js";
import { updateRunRepairScript } from "../workspace/run-repair-script.js";
import { currentUserAndTime } from "../workspace/workspace-record.js";
import type { Workspace } from "../workspace/workspace.js";
import { detectOutsideWrite, didInterruptedPushSucceed, recordFinishedPush } from "./compare-backend.js";

export type PullResult =
  | { readonly kind: "pulled"; readonly state: State; readonly warnings: readonly string[] }
  /**
   * Nothing was pulled: the backend is as at the last pull ("unchanged"), or an interrupted push arrived ("pushed").
   */
  | { readonly kind: "unchanged" | "pushed" }
  /** Nothing was pulled, because the user did not agree to lose some work, such as "an approved repair". */
  | { readonly kind: "refused"; readonly workToDiscard: string };

/**
 * Pulls the state, and starts the workspace afresh from that state. If that would throw work away, the function
 * `mayDiscard` is asked first. For --discard, `mayDiscard` is `true` in place of a function, and the state is always
 * pulled.
 */
export async function pull(
  workspace: Workspace,
  mayDiscard: true | ((workToDiscard: string) => Promise<boolean>),
): Promise<PullResult> {
  const state = await readBackend(workspace);
  const progress = workspace.progressIfPulled;
  if (progress && mayDiscard !== true && didInterruptedPushSucceed(workspace, state)) {
    await recordFinishedPush(workspace, state);
    return { kind: "pushed" };
  }
  const workToDiscard = await describeWorkToDiscard(workspace);
  if (progress && workToDiscard && mayDiscard !== true) {
    const isPulledIntact = await workspace.isPulledIntact();
    // This records any write by someone else, so that `tfmend status` shows it even if the user refuses the pull.
    if (isPulledIntact && !workspace.isPushed) await detectOutsideWrite(workspace, state);
    if (isPulledIntact && progress.pulled.sha256 === sha256(state.text)) return { kind: "unchanged" };
    if (!(await mayDiscard(workToDiscard))) return { kind: "refused", workToDiscard };
  }
  await startAfresh(workspace, state);
  await updateRunRepairScript(workspace);
  return { kind: "pulled", state, warnings: await findPullWarnings(workspace, state) };
}

async function findPullWarnings(workspace: Workspace, { lineage }: State): Promise<string[]> {
  // A folder stays on one backend until `terraform init` changes it, so the user may have pulled the wrong state.
  const warnings = (await otherEnvironmentsWithLineage(workspace, lineage)).map(
    (otherName) =>
      `This state has the same lineage as ${otherName}'s. Check that this folder is initialised for ${workspace.environment.name}'s backend.`,
  );
  if (isHcpTerraform(readInitialisedBackend(workspace)))
    warnings.push(`${HCP_VARIABLES_WARNING} ${HCP_VARIABLES_HELP}`);
  if (await isStateEncrypted(workspace.root)) {
    warnings.push(
      `The local copies in ${workspace.folder} are plain, not encrypted. OpenTofu encrypts what is pushed, and \`${workspace.commandLine("reset --delete-backups")}\` deletes the copies.`,
    );
  }
  return warnings;
}

/** Returns what a new pull would throw away, such as "an approved repair", or undefined if nothing would be lost. */
async function describeWorkToDiscard(workspace: Workspace): Promise<string | undefined> {
  const progress = workspace.progressIfPulled;
  if (!progress) return undefined;
  const hasWorkingCopy = existsSync(workspace.workingCopyPath);
  // After `reset`, all that is left of an interrupted push is the pulled state, which a new pull keeps as a backup.
  if (progress.push && !workspace.isPushed && !hasWorkingCopy) return undefined;
  // `tfmend rollback` needs the pulled state, and the record of the push.
  if (progress.push) return "the way back from its push";
  if (progress.journal) return "a repair that has been run and not pushed";
  if (progress.approval) return "an approved repair";
  if (existsSync(workspace.repairFolder)) return "a planned repair";
  const isEdited = hasWorkingCopy && sha256(await readFile(workspace.workingCopyPath)) !== progress.pulled.sha256;
  return isEdited ? "changes to the working copy" : undefined;
}

/** Deletes the work on the earlier pull, and saves the new state as both the pulled state and the working copy. */
async function startAfresh(workspace: Workspace, state: State): Promise<void> {
  const terraformWorkspace = await findTerraformWorkspace(workspace);
  await backUpPulledStateIfPushed(workspace);
  // The progress is cleared first and set last, so that an interruption in between leaves the stage "not pulled".
  await workspace.replaceProgress(undefined);
  await deleteWorkFiles(workspace);
  await writeAtomic(workspace.pulledPath, state.text);
  await writeAtomic(workspace.workingCopyPath, state.text);
  await workspace.replaceProgress({
    pulled: {
      ...currentUserAndTime(),
      lineage: state.lineage,
      serial: state.serial,
      sha256: sha256(state.text),
      workspace: terraformWorkspace,
      backend: backendFingerprint(workspace, state.lineage),
    },
  });
}

/** Returns the Terraform workspace that tfmend.yaml names for the environment, or else the selected one. */
async function findTerraformWorkspace(workspace: Workspace): Promise<string> {
  const help = "Check that Terraform works in this folder.";
  const output = await workspace.terraformOnBackend().output(["workspace", "show"], { help });
  // A script around Terraform may print lines of its own before the name.
  const lastWord = /([\w.-]+)\s*$/.exec(output)?.[1];
  return workspace.environment.runner.workspace ?? lastWord ?? "default";
}

/** Returns the names of the other environments whose pulled state has this lineage. */
async function otherEnvironmentsWithLineage(workspace: Workspace, lineage: string): Promise<string[]> {
  const otherNames = environmentNames(workspace.settings).filter((name) => name !== workspace.environment.name);
  const otherWorkspaces = await Promise.all(otherNames.map((name) => workspace.openOtherEnvironment(name)));
  return otherWorkspaces
    .filter(({ progressIfPulled }) => progressIfPulled?.pulled.lineage === lineage)
    .map(({ environment }) => environment.name);
}
