import { UserError } from "../../base/user-error.js";
import { nextStep } from "../../flow/next-step.js";
import { pull as pullState } from "../../steps/pull.js";
import { Exit, type ExitCode } from "../exit-code.js";
import { openSession } from "../open-place.js";
import type { EnvOptions } from "../options.js";
import { askToDiscard } from "../prompts.js";
import { nextText } from "../report/next-text.js";
import { reportPulled } from "../report/step-reports.js";
import { print, printNext } from "../terminal.js";

export async function pull(options: EnvOptions & { discard?: boolean }): Promise<ExitCode> {
  return (await openSession(options)).locked("pull", async (workspace) => {
    const pulled = await pullState(workspace, options.discard === true || askToDiscard);
    if (pulled.kind === "refused") {
      throw new UserError("work-at-stake", `Pulling again would discard ${pulled.atStake}. Nothing was changed.`, {
        help: `To go ahead, run \`${workspace.command("pull --discard")}\`.`,
      });
    }
    reportPulled(workspace, pulled);
    if (pulled.kind === "pulled") print(`\`${workspace.command("analyse")}\` shows what the new provider makes of it.`);
    printNext(nextText(await nextStep(workspace)));
    return Exit.fine;
  });
}
