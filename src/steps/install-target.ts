import { existsSync, writeFileSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { chooseTarget } from "../analysis/open-inputs.js";
import { onExit } from "../base/on-exit.js";
import { UserError } from "../base/user-error.js";
import { withoutLocked } from "../configuration/edit-lock-file.js";
import { LOCK_FILE, lockedProvider } from "../configuration/read-lock-file.js";
import { staleRelease } from "../flow/stale-release.js";
import { Workspace } from "../workspace/workspace.js";

/**
 * Installs the release that the configuration now requires. `init -upgrade` would move every provider and module, so this
 * one's entry is taken out of the lock file instead, and a plain `init` chooses it afresh. The backend stays as it is.
 */
export async function installTarget(workspace: Workspace, say: (line: string) => void): Promise<void> {
  const { root, pack } = workspace;
  const path = join(root, LOCK_FILE);
  const before = existsSync(path) ? await readFile(path, "utf8") : undefined;
  const restore = (): void => {
    if (before !== undefined) writeFileSync(path, before);
  };
  const withdraw = onExit(restore);
  try {
    if (before !== undefined) await writeFile(path, withoutLocked(before, pack.source));
    const help = "The lock file is as it was. Mend the cause, and try again.";
    await workspace.backend().output(["init", "-input=false", "-backend=false"], { help });
  } catch (error) {
    restore();
    throw error;
  } finally {
    withdraw();
  }
  const locked = await lockedProvider(root, pack.source);
  const stale = await staleRelease(workspace);
  if (stale !== undefined)
    throw new UserError(
      "still-constrained",
      `Terraform chose provider ${stale} again, since a constraint that tfmend could not edit still asks for it.`,
      {
        help: `\`terraform providers\` shows each constraint. Raise that one where it is written, to ${await chooseTarget(workspace)}, and run this again.`,
      },
    );
  say(`Installed provider ${locked?.version ?? pack.source}. Commit ${LOCK_FILE} with the upgrade.`);
}
