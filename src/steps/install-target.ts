// After the conversion, the configuration requires v5 while .terraform.lock.hcl still pins a release such as 4.52.5.
// `tfmend fix --install` and `tfmend upgrade` use this file to install the new release, without upgrading any other
// provider or module.
import { existsSync, writeFileSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { chooseTarget } from "../analysis/open-inputs.js";
import { onExit } from "../base/on-exit.js";
import { UserError } from "../base/user-error.js";
import { withoutLockedProvider } from "../configuration/edit-lock-file.js";
import { LOCK_FILE, lockedProvider } from "../configuration/read-lock-file.js";
import { findOldLockedRelease } from "../flow/old-locked-release.js";
import { Workspace } from "../workspace/workspace.js";

/** Installs the provider release that the configuration now requires. Throws if Terraform still picks an old one. */
export async function installTarget(workspace: Workspace, say: (line: string) => void): Promise<void> {
  await initWithProviderUnlocked(workspace);
  const installed = await lockedProvider(workspace.root, workspace.pack.source);
  const oldRelease = await findOldLockedRelease(workspace);
  if (oldRelease !== undefined)
    throw new UserError(
      "still-constrained",
      `Terraform chose provider ${oldRelease} again, since a constraint that tfmend could not edit still asks for it.`,
      {
        help: `\`terraform providers\` shows each constraint. Raise that one where it is written, to ${await chooseTarget(workspace)}, and run this again.`,
      },
    );
  say(`Installed provider ${installed?.version ?? workspace.pack.source}. Commit ${LOCK_FILE} with the upgrade.`);
}

/**
 * Takes this provider's block out of the lock file, and runs a plain `terraform init`, which then selects the
 * provider's release afresh. `init -upgrade` would also upgrade every other provider and module. The backend is left as
 * it is, and the lock file is restored if `init` fails or is interrupted.
 */
async function initWithProviderUnlocked(workspace: Workspace): Promise<void> {
  const lockFilePath = join(workspace.root, LOCK_FILE);
  const originalText = existsSync(lockFilePath) ? await readFile(lockFilePath, "utf8") : undefined;
  const restoreLockFile = (): void => {
    if (originalText !== undefined) writeFileSync(lockFilePath, originalText);
  };
  const removeExitHandler = onExit(restoreLockFile);
  try {
    if (originalText !== undefined)
      await writeFile(lockFilePath, withoutLockedProvider(originalText, workspace.pack.source));
    const help = "The lock file is as it was. Fix the cause, and try again.";
    await workspace.terraformOnBackend().output(["init", "-input=false", "-backend=false"], { help });
  } catch (error) {
    restoreLockFile();
    throw error;
  } finally {
    removeExitHandler();
  }
}
