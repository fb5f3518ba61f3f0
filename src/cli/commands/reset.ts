import { nextStep } from "../../flow/next-step.js";
import { reset as clear } from "../../steps/reset.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { wrap } from "../layout.js";
import { openSession } from "../open-place.js";
import type { EnvOptions } from "../options.js";
import { nextText } from "../report/next-text.js";
import { print, printNext } from "../terminal.js";

export async function reset(options: EnvOptions & { deleteBackups?: boolean }): Promise<ExitCode> {
  return (await openSession(options)).locked("reset", async (workspace) => {
    const kept = await clear(workspace, options.deleteBackups ?? false);
    const backups = kept.map((path) =>
      wrap(`Kept ${path}, the only backup of what was pushed over. It holds secrets; --delete-backups deletes it.`),
    );
    print(`The temporary files of ${workspace.environment.name} are gone.`, ...backups);
    printNext(nextText(await nextStep(workspace)));
    return Exit.fine;
  });
}
