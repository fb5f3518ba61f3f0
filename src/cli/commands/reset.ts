import { nextStep } from "../../flow/next-step.js";
import { reset as clear } from "../../steps/reset.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { openSession } from "../open-place.js";
import type { EnvOptions } from "../options.js";
import { nextStepText } from "../report/next-step-text.js";
import { wrap } from "../terminal/layout.js";
import { print, printNext } from "../terminal/output.js";

export async function reset(options: EnvOptions & { deleteBackups?: boolean }): Promise<ExitCode> {
  return (await openSession(options)).locked("reset", async (workspace) => {
    const kept = await clear(workspace, options.deleteBackups ?? false);
    const backups = kept.map((path) =>
      wrap(`Kept ${path}, the only backup of what was pushed over. It holds secrets; --delete-backups deletes it.`),
    );
    print(`The temporary files of ${workspace.environment.name} are gone.`, ...backups);
    printNext(nextStepText(await nextStep(workspace)));
    return Exit.fine;
  });
}
