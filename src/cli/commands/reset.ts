import { nextStep } from "../../flow/next-step.js";
import { reset as resetWorkspace } from "../../steps/reset.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { openSession } from "../open-project.js";
import type { EnvOptions } from "../options.js";
import { nextStepText } from "../report/next-step-text.js";
import { wrap } from "../terminal/layout.js";
import { print, printNext } from "../terminal/output.js";

/**
 * Runs `tfmend reset`, which deletes the temporary files in one environment's workspace, such as .tfmend/prod/. The
 * backup of the state from before a push is kept and named, unless --delete-backups is given.
 */
export async function reset(options: EnvOptions & { deleteBackups?: boolean }): Promise<ExitCode> {
  const session = await openSession(options);
  return session.runStep("reset", async (workspace) => {
    const keptBackups = await resetWorkspace(workspace, options.deleteBackups ?? false);
    const backupNotes = keptBackups.map((path) =>
      wrap(
        `Kept ${path}, the only backup of the state from before the push. It holds secrets; --delete-backups deletes it.`,
      ),
    );
    print(`The temporary files of ${workspace.environment.name} are gone.`, ...backupNotes);
    printNext(nextStepText(await nextStep(workspace)));
    return Exit.fine;
  });
}
