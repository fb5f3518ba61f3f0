import { chooseTarget } from "../analysis/open-inputs.js";
import { lockedProvider } from "../configuration/read-lock-file.js";
import { majorOf } from "../provider/versions.js";
import type { Workspace } from "../workspace/workspace.js";

/** The release in the lock file, where that is still of an older major than the target. */
export async function staleRelease(workspace: Workspace): Promise<string | undefined> {
  const locked = (await lockedProvider(workspace.root, workspace.pack.source))?.version;
  return locked !== undefined && majorOf(locked) < majorOf(await chooseTarget(workspace)) ? locked : undefined;
}
