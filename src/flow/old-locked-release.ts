// Tells whether a folder is still on the old provider, in which case `tfmend fix --install` must come before the
// repair.
import { chooseTarget } from "../analysis/open-inputs.js";
import { lockedProvider } from "../configuration/read-lock-file.js";
import { majorOf } from "../provider/versions.js";
import type { Workspace } from "../workspace/workspace.js";

/**
 * Returns the provider release in .terraform.lock.hcl if its major version is older than the target's, such as "4.52.5"
 * for the target 5.22.0. Otherwise it returns undefined.
 */
export async function findOldLockedRelease(workspace: Workspace): Promise<string | undefined> {
  const lockedRelease = (await lockedProvider(workspace.root, workspace.pack.source))?.version;
  if (lockedRelease === undefined) return undefined;
  return majorOf(lockedRelease) < majorOf(await chooseTarget(workspace)) ? lockedRelease : undefined;
}
