// The step `tfmend reset`, which deletes the local work in .tfmend/ENV/, such as working.tfstate and repair/. It does
// not touch the backend. After a push it keeps pulled.tfstate, because that is the only way back, unless
// --delete-backups is given.
import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import { basename, join } from "node:path";
import { BEFORE_APPLY_FILE } from "../workspace/before-apply.js";
import { deleteWorkFiles } from "../workspace/clear-workspace.js";
import { updateRunRepairScript } from "../workspace/run-repair-script.js";
import type { Workspace } from "../workspace/workspace.js";

/** Returns the paths of the backups that were kept. The history in workspace.json is always kept. */
export async function reset(workspace: Workspace, deleteBackups: boolean): Promise<string[]> {
  const progress = workspace.progressIfPulled;
  if (progress?.push !== undefined && !deleteBackups) {
    // After a push, this keeps what `verify` and `rollback` need: the pulled state, the record of the push, and the
    // API's replies from before the apply.
    const { pulled, provider, push, applyFirst } = progress;
    await workspace.replaceProgress({ pulled, provider, push, applyFirst });
    await deleteWorkFiles(workspace, [basename(workspace.pulledPath), BEFORE_APPLY_FILE]);
  } else {
    await workspace.replaceProgress(undefined);
    await deleteWorkFiles(workspace);
  }
  const backupsFolder = join(workspace.folder, "backups");
  if (deleteBackups) await rm(backupsFolder, { recursive: true, force: true });
  await updateRunRepairScript(workspace);
  return [workspace.pulledPath, backupsFolder].filter((path) => existsSync(path));
}
