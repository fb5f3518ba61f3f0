// `pull`, `reset` and `rollback` all end the work on one pulled state. These functions back up and delete the files of
// that work in .tfmend/ENV/.
import { existsSync } from "node:fs";
import { copyFile, mkdir, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import type { Workspace } from "./workspace.js";

/** workspace.json holds the history, and the running command is still using `lock` and `tmp`. */
const ALWAYS_KEPT = ["workspace.json", "lock", "tmp", "backups"];

/**
 * Copies the pulled state to a file such as backups/serial-12-3fa9c01b.tfstate, if a push has been started. The backend
 * may then no longer hold that state.
 */
export async function backUpPulledStateIfPushed(workspace: Workspace): Promise<void> {
  const { progressIfPulled: progress, folder, pulledPath } = workspace;
  if (!progress?.push || !existsSync(pulledPath)) return;
  const backupsFolder = join(folder, "backups");
  await mkdir(backupsFolder, { recursive: true, mode: 0o700 });
  const { serial, sha256 } = progress.pulled;
  await copyFile(pulledPath, join(backupsFolder, `serial-${serial}-${sha256.slice(0, 8)}.tfstate`));
}

/** Deletes the pulled state, the working copy, the repair and the other files of this pull, except `namesToKeep`. */
export async function deleteWorkFiles({ folder }: Workspace, namesToKeep: readonly string[] = []): Promise<void> {
  for (const name of await readdir(folder)) {
    if (ALWAYS_KEPT.includes(name) || namesToKeep.includes(name)) continue;
    await rm(join(folder, name), { recursive: true, force: true });
  }
}
