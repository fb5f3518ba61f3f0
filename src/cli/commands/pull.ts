import { sha256 } from "../../base/sha256.js";
import { UserError } from "../../base/user-error.js";
import { count } from "../../base/words.js";
import { managedInstances } from "../../state/state.js";
import { isHosted, readBackendStub } from "../../workspace/backend-stub.js";
import { readBackend } from "../../workspace/backend.js";
import { isEncrypted } from "../../workspace/encryption.js";
import { writeEntryScript } from "../../workspace/entry-script.js";
import { HOSTED_VARIABLES, HOSTED_VARIABLES_HELP } from "../../workspace/hosted.js";
import { environmentsOfLineage, isPulledIntact, startRound, workAtStake } from "../../workspace/pull.js";
import { stageOf } from "../../workspace/stage.js";
import type { Workspace } from "../../workspace/workspace.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { wrap } from "../layout.js";
import type { EnvOptions } from "../options.js";
import { askYes } from "../prompts.js";
import { isInteractive, nextLine, print, warn } from "../terminal.js";
import { withWorkspace } from "../with-workspace.js";

export function pull(options: EnvOptions & { discard?: boolean }): Promise<ExitCode> {
  return withWorkspace("pull", options, async (workspace) => {
    const { name } = workspace.environment;
    const state = await readBackend(workspace);
    const atStake = options.discard ? undefined : await workAtStake(workspace);
    if (atStake && workspace.round.pulled.sha256 === sha256(state.text) && (await isPulledIntact(workspace))) {
      print(
        wrap(`The backend of ${name} has not changed since the last pull, so your work is kept.`),
        "",
        nextLine((await stageOf(workspace)).next),
      );
      return Exit.fine;
    }
    if (atStake && !(isInteractive() && (await askYes(`Pulling again discards ${atStake}. Go ahead?`)))) {
      throw new UserError("work-at-stake", `Pulling again would discard ${atStake}. Nothing was changed.`, {
        help: "To go ahead, add --discard.",
      });
    }

    await startRound(workspace, state);
    await writeEntryScript(workspace);
    for (const other of await environmentsOfLineage(workspace, state.lineage)) {
      warn(
        `This state has the same lineage as ${other}'s. Check that this folder is initialised for ${name}'s backend.`,
      );
    }
    await warnOfSetup(workspace);
    const amount = count(managedInstances(state, workspace.pack.source).length, `${workspace.pack.name} instance`);
    print(
      wrap(`Pulled ${name}: serial ${state.serial}, ${amount}, in ${workspace.folder}.`),
      "",
      nextLine(workspace.command("analyse")),
    );
    return Exit.fine;
  });
}

async function warnOfSetup(workspace: Workspace): Promise<void> {
  if (isHosted(readBackendStub(workspace))) warn(`${HOSTED_VARIABLES} ${HOSTED_VARIABLES_HELP}`);
  if (await isEncrypted(workspace.root)) {
    warn(
      `The local copies in ${workspace.folder} are plain, not encrypted. OpenTofu encrypts what is pushed, and \`${workspace.command("reset --delete-backups")}\` deletes the copies.`,
    );
  }
}
