import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import { basename, join } from "node:path";
import { BEFORE_APPLY } from "../workspace/before-apply.js";
import { writeEntryScript } from "../workspace/entry-script.js";
import type { Workspace } from "../workspace/workspace.js";
import { clearRound } from "./pull.js";

/** Deletes every temporary file, and gives the paths of the backups that it kept. The history always stays. */
export async function reset(workspace: Workspace, deleteBackups: boolean): Promise<string[]> {
  const { round } = workspace.record;
  const backups = join(workspace.folder, "backups");
  const keepsPulled = round?.push !== undefined && !deleteBackups;
  // With the pulled state and the push on record, `verify` and `rollback` still work.
  await workspace.save(
    keepsPulled
      ? { pulled: round.pulled, provider: round.provider, push: round.push, applyFirst: round.applyFirst }
      : undefined,
  );
  await clearRound(workspace, keepsPulled ? [basename(workspace.pulledPath), BEFORE_APPLY] : []);
  if (deleteBackups) await rm(backups, { recursive: true, force: true });
  await writeEntryScript(workspace);
  return [workspace.pulledPath, backups].filter((path) => existsSync(path));
}
